about:
  summary: Monthly airline passengers, 1949-60 (no download)
  lags: 12
  sliding: {window: 32, steps: [10, 25, 32], iterations: [50, 100, 150]}
_target_: tsrepro.data.classic.Airline
