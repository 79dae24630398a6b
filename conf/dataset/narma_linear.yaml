about:
  summary: A simpler relative of NARMA-10, from code published by TOREESNN's laboratory (generated)
  rolling: {validation: 500, test: 300}
_target_: tsrepro.data.chaotic.LinearNarma
length: 2500
transient: 200  # samples dropped at the start
normalise: false  # true maps the whole series onto [0, 1]
