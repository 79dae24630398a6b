about:
  summary: NARMA-10 without its driving input (generated)
  rolling: {validation: 1000, test: 1500}
_target_: tsrepro.data.chaotic.Narma
length: 11500
transient: 200  # samples dropped at the start
with_input: false
normalise: false  # true maps the whole series onto [0, 1]
