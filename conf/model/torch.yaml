defaults:
  - override /trainer@_global_.trainer: adam

about:
  summary: Any PyTorch module, such as your own; DLinear unless you name one
  shown: [module]
  kind: torch
_target_: tsrepro.models.networks.torch_model.TorchModel
module: tsrepro.models.networks.dlinear.DLinear  # a dotted path; a file of yours is found through --config-dir
keywords: {}  # the module's own, as in +model.keywords.kernel=13
lags: ${oc.select:dataset.about.lags,10}  # the rows that a forecast reads
device: ${device}  # where PyTorch computes
