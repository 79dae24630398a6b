defaults:
  - override /trainer@_global_.trainer: cqso

about:
  summary: Reads its output of the step before
  kind: network
_target_: tsrepro.models.networks.network.Network
lags: ${oc.select:dataset.about.lags,10}
hidden: 6
feedback: 1
hidden_activation: scaled_tanh
output_activation: scaled_tanh
initial_range: null  # null is 1/sqrt(fan-in)
