about:
  summary: Yearly sunspot numbers, 1700-1988
  download: sunspots
  lags: 10
  sliding: {window: 60, steps: [20, 40, 60], iterations: [50, 100, 150]}
_target_: tsrepro.data.classic.NumberFile
file: sunspots/sunspot.dat
column: sunspots
season: 11
first: "1700"
