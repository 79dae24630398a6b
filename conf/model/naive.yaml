about:
  summary: The last value
  kind: direct
  deterministic: true
_target_: tsrepro.models.networks.baselines.Naive
