about:
  summary: Half-hourly electricity prices in New South Wales, 2020-22
  download: aemo_nsw
  lags: 48
  holdout: {validation: 10000, test: 2608}
_target_: tsrepro.data.applied.Electricity
price: mean  # or last: of the five-minute prices that a half hour has from October 2021
