about:
  summary: x of the Lorenz system (generated)
  rolling: {validation: 1000, test: 1500}
_target_: tsrepro.data.chaotic.Lorenz
length: 11500
interval: 0.01
transient: 1000
