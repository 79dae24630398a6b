about:
  summary: The logistic map (generated)
  lags: 3
  sliding: {window: 31, steps: [10, 25, 31], iterations: [50, 100, 150]}
_target_: tsrepro.data.chaotic.Logistic
length: 150
start: 0.1
