about:
  summary: Genetic search over an LSTM's layers, each trained by Adam (GA-LSTM)
  fits: [lstm]
  searches: true
_target_: tsrepro.models.trainers.genetic.Genetic
narrowest: 4  # the least width of a layer: the paper's θ
doublings: 3  # how often that width may be doubled: its n
depth: 3  # the most layers: its l
population: 10  # the architectures in a generation
generations: 5  # those that follow the first, which is drawn at random
tournament: 3  # a parent is the fittest of this many, drawn with replacement
crossover: 0.7  # the chance that a pair of parents swap their tails
mutation: 0.2  # the chance that one gene of a child is drawn anew
top: 3  # how many of the fittest are tested
against_random: false  # also run a random search with as many trainings
# How each candidate is trained
epochs: 100  # passes over the training cases
rate: 0.001  # Adam's learning rate
batch: 32  # the cases in one step
stride: 1  # an epoch takes every n-th case, counting back from the newest
keep_best: true  # end with the weights of the epoch that validates best; false keeps the last
patience: null  # with keep_best, stop after this many epochs without a lower validation error; null runs every epoch
