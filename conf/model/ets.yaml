about:
  summary: Exponential smoothing, with its form chosen by AICc
  kind: direct
  deterministic: true
  scaling: none  # it works in the data's own units
_target_: tsrepro.models.networks.ets.ETS
