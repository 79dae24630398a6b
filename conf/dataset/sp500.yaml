about:
  summary: The daily S&P 500, 2000-22, with 5 inputs and 14 steps ahead
  download: sp500
  lags: 90
  horizon: 14
  holdout: {validation: 1000, test: 608}
_target_: tsrepro.data.applied.StockIndex
newest_first: false  # true reverses the rows, so that the past is forecast from the future
