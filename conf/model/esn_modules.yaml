defaults:
  - override /trainer@_global_.trainer: coevolution

about:
  summary: A small echo state network for each known frequency or curve
  kind: modules
  task: decompose
_target_: tsrepro.models.networks.modules.ensemble.Ensemble
frequencies: ${oc.select:dataset.about.modules.frequencies,[0.2,0.311,0.42,0.51,0.63,0.74,0.85,0.97]}  # 2 pi / period
ranges: []  # adds sine modules, for a mixed ensemble
curves: ${oc.select:dataset.about.modules.curves,[]}  # ellipse or eight, for a signal of two columns
level: ${oc.select:dataset.about.modules.level,true}  # adds a constant
neurons: 3  # of a wave's network
feedback_range: 1.0e-6  # of its feedback weights; so small that the frequency does not depend on the amplitude
candidates: 100  # random networks, of which a wave's module is the best
curve_candidates: 20000  # the same for a curve
curve_noise: 0.0  # on the curves that the networks are taught
curve_style: slow  # slow neurons that return to their curve, or the settings of the paper's `authors`
margin: ${oc.select:dataset.about.modules.margin,0.1}  # the share by which states and outputs may pass their range in training
module_seed: 0  # draws the candidates; all repeats share the modules
