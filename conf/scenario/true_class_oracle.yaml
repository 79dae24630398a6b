about:
  summary: A flaw, and no test of forecasting. Each forecast is corrected by the true class of its error, which reads the test value
_target_: tsrepro.runner.scenarios.true_class.TrueClassOracle
folds: 5
last: null  # use only this many of the newest rows
validation: ${oc.select:dataset.about.rolling.validation,0.1}  # rows, or a share of the series
test: ${oc.select:dataset.about.rolling.test,0.1}  # of each fold; null sizes it to the series
horizon: 1
scaling: ${oc.select:model.about.scaling,minmax}
score_scaled: false
quantile: 0.5  # of the sizes of the validation errors; it is the threshold ε between the classes
