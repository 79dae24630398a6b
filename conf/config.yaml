defaults:
  - _self_
  - dataset: airline
  - scenario: holdout
  - trainer: direct  # before the model, which names its own
  - model: elman
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

repeats: 1
seed: 0
device: auto  # or cpu, cuda, cuda:N; for models in PyTorch
output_dir: outputs
experiment: runs  # in MLflow
tracking: true
dry_run: false
rerun: false  # true trains stored jobs anew; changed, only those that other code has stored
reading: null  # set by `reproduce`, for MLflow

# Results are kept by job id, so Hydra's own folders would stay empty.
hydra:
  job:
    name: tsrepro
  output_subdir: null
  run:
    dir: ${output_dir}
  sweep:
    dir: ${output_dir}
    subdir: .
