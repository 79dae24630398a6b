about:
  summary: Support vector regression with a Gaussian kernel
  kind: direct
_target_: tsrepro.models.networks.svr.SVR
lags: ${oc.select:dataset.about.lags,10}  # rows that a forecast reads
penalty: 1.0  # cost of an error outside the tube (C)
tubes: [0.01, 0.001]  # errors this small cost nothing; validation data picks one
