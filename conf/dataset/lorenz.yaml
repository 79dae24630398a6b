about:
  summary: x of the Lorenz system (generated)
  rolling: {validation: 1000, test: 1500}
_target_: tsrepro.data.chaotic.Lorenz
length: 11500
interval: 0.01  # time between samples; 0.1 is common too
transient: 1000  # samples dropped at the start
normalise: false  # true maps the whole series onto [0, 1]
