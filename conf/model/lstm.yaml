defaults:
  - override /trainer@_global_.trainer: adam

about:
  summary: Stacked LSTM, for any number of inputs, targets and steps
  shown: [layers]
  kind: lstm
_target_: tsrepro.models.networks.lstm.model.LSTM
lags: ${oc.select:dataset.about.lags,10}
layers: [32]
device: ${device}
engine: auto  # torch, or compiled for a CPU
