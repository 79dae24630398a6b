about:
  summary: A sum of 1 to 8 sine waves of random amplitudes (generated)
  shown: [waves]
_target_: tsrepro.data.oscillators.Oscillators
waves: 4
length: 600
balanced: false
changes: []
