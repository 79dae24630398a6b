about:
  summary: One forecast beyond the end of each series, with intervals and no score
_target_: tsrepro.runner.scenarios.each_future.EachFuture
horizon: ${oc.select:dataset.about.horizon,1}
last: null  # train on only this many of the newest rows
folds: 3  # of the backtest that gives the intervals
allow_negative: false  # true lets the forecasts of a series that was never negative go below zero
scaling: ${oc.select:model.about.scaling,minmax}
# holdout.yaml explains these.
log: false
deseason: false
difference: false
recursive: false
