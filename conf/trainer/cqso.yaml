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
radius: 0.5  # of the ball around the best weights in which quantum particles are drawn
quantum_share: 0.2  # of a subswarm's particles; the others fly
leader: context  # the best weights so far; or neighbour, the best of a particle's von Neumann neighbourhood
rescore_bests: true  # every iteration, as the other groups move on; false takes no more evaluations than PSO
