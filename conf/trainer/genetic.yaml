about:
  summary: Genetic search over an LSTM's layers, each trained by Adam (GA-LSTM)
  fits: [lstm]
_target_: tsrepro.models.trainers.genetic.Genetic
narrowest: 4
doublings: 3
depth: 3
population: 10
generations: 5
tournament: 3
crossover: 0.7
mutation: 0.2
top: 3
against_random: false
# How each candidate is trained
epochs: 100
rate: 0.001
batch: 32
stride: 1
keep_best: true
