about:
  summary: Grows and prunes an LSTM from phase to phase, by Cao's order (DyLSTM)
  fits: [lstm]
_target_: tsrepro.models.trainers.grow_prune.GrowPrune
epochs: 50
short_epochs: 10
tuning_epochs: 30
rate: 0.001
batch: 32
validation: 0.2  # the end of the training data, unless the scenario has a validation part
step: 0.15
least_share: 0.2
most_units: 3
most_rounds: 30
order_threshold: 0.8
phases: 1  # to a call; raise it under holdout and rolling_cv
