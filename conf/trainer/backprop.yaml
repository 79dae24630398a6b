about:
  summary: Online backpropagation, stopped on validation data
  fits: [network]
_target_: tsrepro.models.trainers.backprop.Backprop
rate: 0.1
epochs: 2000  # unless the scenario sets them
