about:
  summary: A pretrained Chronos model, which may have seen public series; needs the extra chronos, and downloads its weights
  shown: [name]
  kind: direct
  extra: chronos
  scaling: none  # it scales each history itself
_target_: tsrepro.models.networks.chronos.Chronos
name: amazon/chronos-2  # on Hugging Face, such as amazon/chronos-bolt-tiny, or a folder
context: 2048  # the newest rows that a forecast reads
