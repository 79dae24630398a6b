about:
  summary: Weekly sales of 45 Walmart stores, 2010-12
  download: walmart
  lags: 52
  holdout: {validation: 14, test: 14}
_target_: tsrepro.data.applied.Walmart
unit: 1  # the dollars that count as 1
