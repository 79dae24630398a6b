about:
  summary: Monthly Australian sales of dry white wine, 1980-95
  download: wine
  lags: 12
  sliding: {window: 42, steps: [20, 35, 42], iterations: [50, 100, 150]}
_target_: tsrepro.data.classic.NumberFile
file: wine/drywhite.dat
column: sales
season: 12
first: 1980-01
