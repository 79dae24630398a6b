about:
  summary: The value one season ago
  kind: direct
  deterministic: true
_target_: tsrepro.models.networks.baselines.Naive
seasonal: true  # false repeats the last value
