about:
  summary: Support vector regression with a Gaussian kernel
  kind: direct
_target_: tsrepro.models.networks.svr.SVR
lags: ${oc.select:dataset.about.lags,10}
penalty: 1.0
tubes: [0.01, 0.001]
