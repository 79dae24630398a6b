about:
  summary: Adam on shuffled mini-batches
  fits: [lstm, torch]
_target_: tsrepro.models.trainers.adam.Adam
epochs: 100  # passes over the training cases, unless the scenario sets them
rate: 0.001  # Adam's learning rate
batch: 32  # the cases in one step
stride: 1  # an epoch takes every n-th case, counting back from the newest
keep_best: true  # end with the weights of the epoch that validates best; false keeps the last
patience: null  # with keep_best, stop after this many epochs without a lower validation error; null runs every epoch
