defaults:
  - override /trainer@_global_.trainer: backprop

about:
  summary: Exponential-smoothing network, fed its own forecasts and errors
  kind: network
_target_: tsrepro.models.networks.reesnn.REESNN
memory: [2, 4, 10]
hidden: 5
hidden_activation: sigmoid
output_activation: linear
initial_range: 0.01
