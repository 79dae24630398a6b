about:
  summary: Training and scoring on the same rows, as GA-LSTM's tables appear to have been made; no test of forecasting
  in_sample: true
_target_: tsrepro.runner.scenarios.in_sample.InSample
rows: ${oc.select:dataset.about.holdout.test,1.0}  # the last rows, or a share of the series
history: ${oc.select:dataset.about.lags,0}  # the first of them that are only inputs; at least the model's lags
horizon: ${oc.select:dataset.about.horizon,1}
scaling: ${oc.select:model.about.scaling,minmax}
