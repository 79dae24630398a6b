about:
  summary: Autoregression by least squares
  kind: direct
  deterministic: true
_target_: tsrepro.models.networks.baselines.Autoregression
lags: ${oc.select:dataset.about.lags,10}  # rows that a forecast reads
