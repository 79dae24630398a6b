# @package _global_
# tsrepro -m +search=lstm dataset=airline
defaults:
  - override /model: lstm
  - override /trainer: adam
  - override /hydra/sweeper: optuna

experiment: search
hydra:
  sweeper:
    direction: minimize
    n_trials: 20
    n_jobs: 1
    sampler:
      seed: 0
    params:
      trainer.rate: tag(log, interval(0.0003, 0.03))
      model.lags: range(2, 25)
