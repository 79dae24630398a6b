about:
  summary: Cooperative quantum swarms, one for each group of weights
  fits: [network, torch]
_target_: tsrepro.models.trainers.cqso.CQSO
iterations: 200  # unless the scenario sets them
group_size: 6  # the consecutive weights that one subswarm searches
particles_per_group: 10  # the size of a subswarm
first_inertia: 0.9  # ω, the share of its velocity that a particle keeps, at the start of the run
last_inertia: 0.5  # and at its end
cognitive: 1.49  # c₁, the pull towards the particle's own best
social: 1.49  # c₂, the pull towards its leader
stale_bests: false  # true is a flaw: errors remembered from earlier data are not computed again
bounded_bests: false  # true: a position outside the range in which the weights start never becomes a best
radius: 0.5  # of the ball around the best weights in which quantum particles are drawn
quantum_share: 0.2  # of a subswarm's particles; the others fly
leader: context  # the best weights so far; or neighbour, the best of a particle's von Neumann neighbourhood
# true: the flying particles' bests are scored again every iteration, as the other groups move on.
# all: so are the quantum particles' bests. false: none are, which takes no more evaluations than PSO.
rescore_bests: true
cloud: uniform  # in the ball; or cilib, which draws around the particle's leader and more often near the centre
scores_start: false  # true scores the starting particles before the first iteration, as PSO does, and not in it
