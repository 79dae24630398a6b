defaults:
  - override /trainer@_global_.trainer: cqso

about:
  summary: Reads its output of the step before
  kind: network
_target_: tsrepro.models.networks.network.Network
lags: ${oc.select:dataset.about.lags,10}  # earlier rows in a pattern
hidden: 6  # units in the hidden layer
feedback: 1  # earlier outputs that the hidden units read
hidden_activation: scaled_tanh  # linear, tanh, scaled_tanh or sigmoid
output_activation: scaled_tanh  # scaled_tanh is 1.7159 tanh(2x/3)
initial_range: null  # weights start uniform within ± this; null is 1/sqrt(fan-in)
carry_state: false  # true is a flaw: what is fed back is never reset between passes over the data
