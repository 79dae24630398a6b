about:
  summary: Training, validation and test parts from several rolling origins
_target_: tsrepro.runner.scenarios.holdout.RollingCV
folds: 5
last: null  # use only this many of the newest rows
validation: ${oc.select:dataset.about.rolling.validation,0.1}  # rows, a share of the series, or null for none
test: ${oc.select:dataset.about.rolling.test,0.1}  # of each fold; null sizes it to the series
horizon: ${oc.select:dataset.about.horizon,1}
scaling: ${oc.select:model.about.scaling,minmax}
score_scaled: false
log: false  # the model sees logarithms
deseason: false  # it sees the series without its season, if the training rows have one
difference: false  # it sees the changes from row to row; auto, where they vary less than the series
recursive: false  # it learns one step, and reads its own forecasts to reach the horizon
refit: false  # the model to store is trained afresh on all rows
