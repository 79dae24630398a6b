about:
  summary: NARMA-10 without its driving input (generated)
  rolling: {validation: 1000, test: 1500}
_target_: tsrepro.data.chaotic.Narma
length: 11500
transient: 200
with_input: false
