about:
  summary: The 1,001 series of the first Makridakis competition (no download)
  shown: [id]
  horizons: {yearly: 6, quarterly: 8, monthly: 18}
  horizon: ${oc.select:dataset.about.horizons.${dataset.frequency},1}
  holdout: {test: "${dataset.about.horizon}", validation: null}  # the official split
_target_: tsrepro.data.competitions.Competition
name: M1
frequency: monthly  # or yearly, quarterly
id: null  # one series, such as MRM1; null is all of them, which only compare takes
sample: null  # compare takes only so many, drawn at random
sample_seed: 0
