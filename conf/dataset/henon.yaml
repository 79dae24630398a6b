about:
  summary: x of the Hénon map (generated)
  rolling: {validation: 1000, test: 1500}
_target_: tsrepro.data.chaotic.Henon
length: 11500
transient: 1000  # samples dropped at the start
normalise: false  # true maps the whole series onto [0, 1]
