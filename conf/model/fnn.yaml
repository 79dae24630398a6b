defaults:
  - override /trainer@_global_.trainer: cqso

about:
  summary: Feed-forward network with linear hidden units
  kind: network
_target_: tsrepro.models.networks.network.Network
lags: ${oc.select:dataset.about.lags,10}
hidden: 3
hidden_activation: linear
output_activation: scaled_tanh
initial_range: null  # null is 1/sqrt(fan-in)
