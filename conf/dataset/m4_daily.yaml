about:
  summary: A daily series of the M4 competition
  shown: [id]
  download: [m4_daily/fedot, m4_daily/tsml]  # the folders in data/registry.tsv that `fetch` gets
_target_: tsrepro.data.m4.M4Daily
id: D1
length: null  # the first values to keep; null is all
path: null  # your copy of Daily-train.csv
excerpt: false  # true reads a small file that has D1 to D99, each cut at 999 values
