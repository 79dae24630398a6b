about:
  summary: Training, validation and test parts from several rolling origins
_target_: tsrepro.runner.scenarios.holdout.RollingCV
folds: 5
last: null  # use only this many of the newest rows
validation: ${oc.select:dataset.about.rolling.validation,0.1}  # rows, or a share of the series
test: ${oc.select:dataset.about.rolling.test,0.1}  # of each fold
horizon: ${oc.select:dataset.about.horizon,1}
scaling: minmax
score_scaled: false
