defaults:
  - override /trainer@_global_.trainer: cqso

about:
  summary: Multi-recurrent network, Elman and Jordan in one
  kind: network
_target_: tsrepro.models.networks.network.Network
lags: ${oc.select:dataset.about.lags,10}
hidden: 3
context: true
feedback: 1
hidden_activation: scaled_tanh
output_activation: scaled_tanh
initial_range: null  # null is 1/sqrt(fan-in)
