about:
  summary: Hourly traffic on the UK academic backbone, 2004-05
  download: internet_traffic
  lags: 24
  sliding: {window: 584, steps: [250, 500, 584], iterations: [50, 100, 150]}
_target_: tsrepro.data.classic.NumberFile
file: internet_traffic/B1H.txt
column: traffic
season: 24
first: null
