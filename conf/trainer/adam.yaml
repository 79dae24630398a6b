about:
  summary: Adam on shuffled mini-batches
  fits: [lstm]
_target_: tsrepro.models.trainers.adam.Adam
epochs: 100  # unless the scenario sets them
rate: 0.001
batch: 32
stride: 1
keep_best: true
