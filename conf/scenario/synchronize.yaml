about:
  summary: Decompose the start of a signal, then continue it in closed loop
  tasks: [decompose, forecast]
_target_: tsrepro.runner.scenarios.synchronize.Synchronize
sync: 0.5  # rows, or a share of the series
scored: 60  # the last rows of synchronisation, on which the fit is judged
threshold: 0.01  # a part is active above this share of the largest value
tolerance: 0.02  # how far a frequency that is found may lie from the true one
scaling: ${oc.select:dataset.about.modules.scaling,amplitude}
