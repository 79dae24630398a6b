about:
  summary: Echo state network whose radius, input scale and leak a swarm tunes
  kind: direct
_target_: tsrepro.models.networks.echo_state.TunedEchoState
units: 100
radius: 0.9
density: 0.1
input_scale: 1.0
leak: 1.0
washout: 100
readout: ridge  # or pinv, lasso, elastic_net, lars, forward, sgd
swarm:
  _target_: tsrepro.models.trainers.pso.PSO
  iterations: 5
  group_size: 3
  particles_per_group: 9
  first_inertia: 0.9
  last_inertia: 0.5
  cognitive: 1.49
  social: 1.49
  stale_bests: false
