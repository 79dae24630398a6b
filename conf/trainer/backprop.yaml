about:
  summary: Online backpropagation, stopped on validation data
  fits: [network]
_target_: tsrepro.models.trainers.backprop.Backprop
rate: 0.1  # the step down the gradient after each pattern
epochs: 2000  # passes over the training rows, unless the scenario sets them
goal: null  # stop once the validation MSE of the scaled series is this low
