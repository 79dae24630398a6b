defaults:
  - override /trainer@_global_.trainer: backprop

about:
  summary: REESNN, corrected by a classifier of its errors
  kind: network
_target_: tsrepro.models.networks.corrected.Corrected
base:  # the forecaster whose errors are corrected
  _target_: tsrepro.models.networks.reesnn.REESNN
  memory: [2, 4, 10]  # how many forecasts and errors are fed back; validation data picks one
  hidden: 5  # units in the hidden layer
  hidden_activation: sigmoid  # linear, tanh, scaled_tanh or sigmoid
  output_activation: linear  # one of the same four
  initial_range: 0.01  # weights start within ± this; null is 1/sqrt(fan-in)
classifier:  # tells whether the next error is below -ε, within ±ε or above ε
  _target_: tsrepro.models.networks.network.Network
  lags: 10  # forecasts that it reads
  hidden: 4  # units in the hidden layer
  context: true  # read the hidden units of the step before
  hidden_activation: sigmoid  # linear, tanh, scaled_tanh or sigmoid
  output_activation: tanh  # one of the same four
  initial_range: 0.01  # weights start within ± this; null is 1/sqrt(fan-in)
rate: 0.01  # the classifier's learning rate
epochs: 1000  # the classifier's passes over the validation rows
quantiles: [0.2, 0.4, 0.6, 0.8]  # of the errors' sizes: the candidates for ε
reads_current: true  # the classifier also reads the forecast that it corrects; the paper's does not
beyond_threshold: false  # a correction is at least ε in size, as in the paper
scores_base: false  # true also tests the base without its correction, and reports that error as top_mse
