about:
  summary: One forecast of the last rows of each series, as in the competitions
_target_: tsrepro.runner.scenarios.each_series.EachSeries
horizon: ${oc.select:dataset.about.horizon,1}
last: null  # train on only this many of the newest rows
folds: 0  # of a backtest on the training rows, which gives intervals to score
allow_negative: false  # true lets the intervals of a series that was never negative go below zero
scaling: ${oc.select:model.about.scaling,minmax}
# holdout.yaml explains these.
log: false
deseason: false
difference: false
recursive: false
