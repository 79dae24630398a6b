about:
  summary: A window that slides often, by small steps
_target_: tsrepro.runner.scenarios.sliding.Sliding
window: ${oc.select:dataset.about.sliding.window,0.25}  # cases, or a share of them all
step: ${oc.select:dataset.about.sliding.steps.0,0.35}  # cases, or a share of the window
iterations: ${oc.select:dataset.about.sliding.iterations.0,50}
history: ${oc.select:dataset.about.lags,10}
train_share: 0.8
scaling: minmax
score_scaled: false
