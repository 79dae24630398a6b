about:
  summary: The last value
  kind: direct
_target_: tsrepro.models.networks.baselines.Naive
