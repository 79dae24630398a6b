defaults:
  - override /trainer@_global_.trainer: coevolution

about:
  summary: A sine wave for each range of frequencies
  kind: modules
  task: decompose
_target_: tsrepro.models.networks.modules.ensemble.Ensemble
# The lowest and highest frequency of each module, in radians a row.
ranges: [[0.1, 0.35], [0.3, 0.45], [0.4, 0.55], [0.5, 0.65], [0.6, 0.75], [0.7, 0.9], [0.8, 1.0], [0.9, 1.1]]
frequencies: []  # adds neural modules, for a mixed ensemble
level: true  # adds a constant
