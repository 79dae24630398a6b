about:
  summary: Daily minimum temperature in Melbourne, 1981-90
  download: min_temperature
  lags: 30
  sliding: {window: 510, steps: [200, 400, 510], iterations: [10, 50, 100]}
_target_: tsrepro.data.classic.NumberFile
file: min_temperature/melbmin.dat
column: temperature
season: 365
first: null
