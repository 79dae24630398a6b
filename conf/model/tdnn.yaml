defaults:
  - override /trainer@_global_.trainer: cqso

about:
  summary: Time-delay network, which also reads earlier patterns
  kind: network
_target_: tsrepro.models.networks.network.Network
lags: ${oc.select:dataset.about.lags,10}
hidden: 2
delays: 2
hidden_activation: scaled_tanh
output_activation: scaled_tanh
initial_range: null  # null is 1/sqrt(fan-in)
