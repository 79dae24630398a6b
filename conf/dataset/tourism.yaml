about:
  summary: The 1,311 series of the tourism forecasting competition (no download)
  shown: [id]
  horizons: {yearly: 4, quarterly: 8, monthly: 24}
  horizon: ${oc.select:dataset.about.horizons.${dataset.frequency},1}
  holdout: {test: "${dataset.about.horizon}", validation: null}  # the official split
_target_: tsrepro.data.competitions.Competition
name: Tourism
frequency: monthly  # or yearly, quarterly
id: null  # one series, such as M1; null is all of them, which only compare takes
sample: null  # compare takes only so many, drawn at random
sample_seed: 0
