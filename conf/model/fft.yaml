about:
  summary: The Fourier transform of the signal, continued
  kind: direct
  task: decompose
_target_: tsrepro.models.networks.spectra.Fourier
window: null  # the last rows to use; null is all
frequencies: []  # keep only the wave nearest to each of these (2 pi / period); none keeps all waves
