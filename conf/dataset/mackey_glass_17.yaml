about:
  summary: Mackey-Glass with a delay of 17 (generated)
  rolling: {validation: 1000, test: 1500}
_target_: tsrepro.data.chaotic.MackeyGlass
length: 11500
delay: 17
history: 1.2
transient: 1000
integrator: heun
normalise: false
