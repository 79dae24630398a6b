about:
  summary: A window that slides less often, by large steps
_target_: tsrepro.runner.scenarios.sliding.Sliding
window: ${oc.select:dataset.about.sliding.window,0.25}  # cases, or a share of them all
step: ${oc.select:dataset.about.sliding.steps.1,0.8}  # cases, or a share of the window
iterations: ${oc.select:dataset.about.sliding.iterations.1,100}  # at each position
history: ${oc.select:dataset.about.lags,10}  # rows before the first window
train_share: 0.8
# window: each window is split into training and test cases. series: the series' end is the test at every position.
# queues, a flaw: each step feeds a training and a test queue, so that some test cases precede training cases.
split: window
scaling: ${oc.select:model.about.scaling,minmax}
score_scaled: false
cmf_scaling: none  # or report T_E and G_E in the units of whole_minmax or whole_root_n, which no model sees
rho_of: iterations  # the mean of the ratios; or run, the ratio of the means
