about:
  summary: Sine waves of given frequencies, by least squares
  kind: direct
  task: decompose
_target_: tsrepro.models.networks.spectra.KnownFrequencies
frequencies: [0.2, 0.311, 0.42, 0.51, 0.63, 0.74, 0.85, 0.97]  # 2 pi / period
window: null  # the last rows to use; null is all
