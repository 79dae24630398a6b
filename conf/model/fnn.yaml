defaults:
  - override /trainer@_global_.trainer: cqso

about:
  summary: Feed-forward network with linear hidden units
  kind: network
_target_: tsrepro.models.networks.network.Network
lags: ${oc.select:dataset.about.lags,10}  # earlier rows in a pattern
hidden: 3  # units in the hidden layer
hidden_activation: linear  # linear, tanh, scaled_tanh or sigmoid
output_activation: scaled_tanh  # scaled_tanh is 1.7159 tanh(2x/3)
initial_range: null  # weights start uniform within ± this; null is 1/sqrt(fan-in)
