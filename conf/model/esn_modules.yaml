defaults:
  - override /trainer@_global_.trainer: coevolution

about:
  summary: A small echo state network for each known frequency or curve
  kind: modules
  task: decompose
_target_: tsrepro.models.networks.modules.ensemble.Ensemble
frequencies: ${oc.select:dataset.about.modules.frequencies,[0.2,0.311,0.42,0.51,0.63,0.74,0.85,0.97]}  # 2 pi / period
ranges: []  # adds sine modules, for a mixed ensemble
curves: ${oc.select:dataset.about.modules.curves,[]}
level: ${oc.select:dataset.about.modules.level,true}
neurons: 3
feedback_range: 1.0e-6  # so small that the frequency does not depend on the amplitude
candidates: 100
curve_candidates: 20000
curve_noise: 0.0
margin: 0.1
module_seed: 0
