about:
  summary: 480 points of Mackey-Glass, as in the CQSO paper (generated)
  lags: 4
  sliding: {window: 84, steps: [30, 60, 84], iterations: [50, 100, 200]}
_target_: tsrepro.data.chaotic.MackeyGlass
length: 480
delay: 17
history: 0.9
transient: 1000
integrator: euler
normalise: true
