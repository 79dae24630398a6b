about:
  summary: A daily series of the M4 competition
  shown: [id]
  download: true
_target_: tsrepro.data.m4.M4Daily
id: D1
length: null  # the first values to keep; null is all
path: null  # your copy of Daily-train.csv
