about:
  summary: The median of theta, ets and ridge_ar
  kind: direct
  deterministic: true
  scaling: none  # it works in the data's own units
_target_: tsrepro.models.networks.combination.Combination
members:  # as in their own files
  theta: {_target_: tsrepro.models.networks.theta.Theta}
  ets: {_target_: tsrepro.models.networks.ets.ETS}
  ridge_ar: {_target_: tsrepro.models.networks.ridge_ar.RidgeAR, penalty: 3.0}
