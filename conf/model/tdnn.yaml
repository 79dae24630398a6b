defaults:
  - override /trainer@_global_.trainer: cqso

about:
  summary: Time-delay network, which also reads earlier patterns
  kind: network
_target_: tsrepro.models.networks.network.Network
lags: ${oc.select:dataset.about.lags,10}  # earlier rows in a pattern
hidden: 2  # units in the hidden layer
delays: 2  # earlier patterns that are read too, with weights of their own
hidden_activation: scaled_tanh  # linear, tanh, scaled_tanh or sigmoid
output_activation: scaled_tanh  # scaled_tanh is 1.7159 tanh(2x/3)
initial_range: null  # weights start uniform within ± this; null is 1/sqrt(fan-in)
