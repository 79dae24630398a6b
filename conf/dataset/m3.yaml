about:
  summary: The 3,003 series of the M3 competition (no download)
  shown: [id]
  horizons: {yearly: 6, quarterly: 8, monthly: 18, other: 8}
  horizon: ${oc.select:dataset.about.horizons.${dataset.frequency},1}
  holdout: {test: "${dataset.about.horizon}", validation: null}  # the official split
_target_: tsrepro.data.competitions.Competition
name: M3
frequency: monthly  # or yearly, quarterly, other
id: null  # one series, such as N2593; null is all of them, which only compare takes
sample: null  # compare takes only so many, drawn at random
sample_seed: 0
