about:
  summary: Decompose the start of a signal, then continue it in closed loop
  tasks: [decompose, forecast]
_target_: tsrepro.runner.scenarios.synchronize.Synchronize
sync: 0.5  # rows, or a share of the series
scored: 60
threshold: 0.01
tolerance: 0.02
scaling: ${oc.select:dataset.about.modules.scaling,amplitude}
