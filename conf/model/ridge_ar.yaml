about:
  summary: Ridge autoregression of the changes from row to row
  kind: direct
  deterministic: true
  scaling: none  # it works in the data's own units
_target_: tsrepro.models.networks.ridge_ar.RidgeAR
penalty: 3.0  # on the squared weights, in units of the changes' variance
