defaults:
  - override /trainer@_global_.trainer: backprop

about:
  summary: An Elman network, corrected by a classifier of its errors
  kind: network
_target_: tsrepro.models.networks.corrected.Corrected
base:
  _target_: tsrepro.models.networks.network.Network
  lags: ${oc.select:dataset.about.lags,10}
  hidden: 5
  context: true
  hidden_activation: sigmoid
  output_activation: linear
  initial_range: null
classifier:
  _target_: tsrepro.models.networks.network.Network
  lags: 10
  hidden: 4
  context: true
  hidden_activation: sigmoid
  output_activation: tanh
  initial_range: 0.01
rate: 0.01  # of the classifier
epochs: 1000
quantiles: [0.2, 0.4, 0.6, 0.8]
