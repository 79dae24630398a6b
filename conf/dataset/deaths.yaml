about:
  summary: Monthly accidental deaths in the US, 1973-78
  download: deaths
  lags: 12
  sliding: {window: 20, steps: [8, 16, 20], iterations: [50, 100, 150]}
_target_: tsrepro.data.classic.NumberFile
file: deaths/deaths.dat
column: deaths
season: 12
first: 1973-01
