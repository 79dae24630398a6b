about:
  summary: Differential co-evolution of the modules' states and gains
  fits: [modules]
_target_: tsrepro.models.trainers.coevolution.Coevolution
population: 100
window: 60
generations: 10
weight: 0.7  # F
crossover: 0.7  # CR
gain_chance: 0.2
off_error: 1.0e-3
off_size: 1.0e-3
archive: 50
one_by_one: false
match_gains: false
