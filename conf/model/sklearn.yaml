about:
  summary: Any scikit-learn regressor on the last rows; Ridge unless you name one
  shown: [estimator]
  kind: direct
_target_: tsrepro.models.networks.regressor.Regressor
estimator: sklearn.linear_model.Ridge  # a dotted path; a file of yours is found through --config-dir
keywords: {}  # the estimator's own, as in +model.keywords.alpha=0.1
lags: ${oc.select:dataset.about.lags,10}  # the rows that a forecast reads
