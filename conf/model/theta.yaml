about:
  summary: The Theta method, with seasonal adjustment
  kind: direct
  deterministic: true
  scaling: none  # it works in the data's own units
_target_: tsrepro.models.networks.theta.Theta
