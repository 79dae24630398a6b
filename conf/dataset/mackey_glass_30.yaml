about:
  summary: Mackey-Glass with a delay of 30 (generated)
  rolling: {validation: 1000, test: 1500}
_target_: tsrepro.data.chaotic.MackeyGlass
length: 11500
delay: 30
history: 1.2  # x up to time 0
interval: 1  # time between samples; 6 is common too
transient: 1000  # samples dropped at the start
integrator: heun  # or euler
normalise: false  # true maps the whole series onto [0, 1]
