about:
  summary: ESMoN's sine modules, kept in step with the series, as a forecaster
  kind: direct
_target_: tsrepro.models.networks.modules.online.Synchronizing
waves: 4  # sine modules, one for each of the strongest peaks in the spectrum
lead: 100  # rows that the search takes in before the first forecast
search:  # trainer=coevolution explains these
  _target_: tsrepro.models.trainers.coevolution.Coevolution
  population: 40
  window: 30
  generations: 10
  weight: 0.7
  crossover: 0.7
  gain_chance: 0.2
  off_error: 0.0  # a module that is idle now may be needed later
  off_size: 0.0
  archive: 1  # real series drift, so old solutions are of little use
  one_by_one: false
  match_gains: false
