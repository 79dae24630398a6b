defaults:
  - override /trainer@_global_.trainer: backprop

about:
  summary: Exponential-smoothing network, fed its own forecasts and errors
  kind: network
_target_: tsrepro.models.networks.reesnn.REESNN
memory: [2, 4, 10]  # how many forecasts and errors are fed back; validation data picks one
hidden: 5  # units in the hidden layer
hidden_activation: sigmoid  # linear, tanh, scaled_tanh or sigmoid
output_activation: linear  # one of the same four
initial_range: 0.01  # weights start within ± this; null is 1/sqrt(fan-in)
