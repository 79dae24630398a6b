about:
  summary: Particle swarm on a von Neumann grid
  fits: [network, torch]
_target_: tsrepro.models.trainers.pso.PSO
iterations: 200  # unless the scenario sets them
group_size: 6
particles_per_group: 10
first_inertia: 0.9
last_inertia: 0.5
cognitive: 1.49
social: 1.49
stale_bests: false
