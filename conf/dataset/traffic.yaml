about:
  summary: Hourly traffic on Interstate 94, 2012-18, with 25 inputs
  download: metro_traffic
  lags: 24
  holdout: {validation: 8800, test: 4204}
_target_: tsrepro.data.applied.Traffic
unit: 1  # the vehicles that count as 1
percent_of_range: false  # true maps the volume onto 0 to 100, by a range that includes the test rows
