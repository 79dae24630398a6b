about:
  summary: A sum of 1 to 8 sine waves whose amplitudes and phases jump (generated)
  shown: [waves]
_target_: tsrepro.data.oscillators.Oscillators
waves: 4
length: 600
balanced: false
changes: [100, 200]  # the rows at which they are drawn again
