about:
  summary: Particle swarm on a von Neumann grid
  fits: [network, torch]
_target_: tsrepro.models.trainers.pso.PSO
iterations: 200  # unless the scenario sets them
group_size: 6  # for every so many weights,
particles_per_group: 10  # the swarm has so many particles, as CQSO has
first_inertia: 0.9  # ω, the share of its velocity that a particle keeps, at the start of the run
last_inertia: 0.5  # and at its end
cognitive: 1.49  # c₁, the pull towards the particle's own best
social: 1.49  # c₂, the pull towards its leader
stale_bests: false  # true is a flaw: errors remembered from earlier data are not computed again
bounded_bests: false  # true: a position outside the range in which the weights start never becomes a best
particles: null  # or the size of the swarm, whatever the number of weights
