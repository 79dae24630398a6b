about:
  summary: Weekly sales of 45 Walmart stores, 2010-12
  download: walmart
  lags: 52
  holdout: {validation: 14, test: 14}
_target_: tsrepro.data.applied.Walmart
unit: 1  # the dollars that count as 1
percent_of_range: false  # true maps all sales onto 0 to 100, by one range that includes the test rows
