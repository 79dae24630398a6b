defaults:
  - override /trainer@_global_.trainer: adam

about:
  summary: Stacked LSTM, for any number of inputs, targets and steps
  shown: [layers]
  kind: lstm
_target_: tsrepro.models.networks.lstm.model.LSTM
lags: ${oc.select:dataset.about.lags,10}  # the rows that a forecast reads
layers: [32]  # the width of each layer, from the input on
device: ${device}  # where PyTorch computes
engine: auto  # torch, or compiled for a CPU; auto is compiled on a CPU up to a width of 512
initial_weights: torch  # or keras: drawn as that library does by default
