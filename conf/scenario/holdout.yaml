about:
  summary: One split into training, validation and test parts
_target_: tsrepro.runner.scenarios.holdout.Holdout
validation: ${oc.select:dataset.about.holdout.validation,0.15}  # rows, or a share of the series
test: ${oc.select:dataset.about.holdout.test,0.15}
horizon: ${oc.select:dataset.about.horizon,1}
scaling: minmax
score_scaled: false
