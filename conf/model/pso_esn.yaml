about:
  summary: Echo state network whose radius, input scale and leak a swarm tunes
  kind: direct
_target_: tsrepro.models.networks.echo_state.TunedEchoState
units: 100  # size of the reservoir
radius: 0.9  # spectral radius of its weights
density: 0.1  # share of those that are not zero
input_scale: 1.0  # input weights lie within ± this
leak: 1.0  # share of the state that each row renews
washout: 100  # first cases, which the read-out is not fitted on
readout: ridge  # or pinv, lasso, elastic_net, lars, forward, sgd
swarm:  # tunes radius, input_scale and leak, starting from the values above
  _target_: tsrepro.models.trainers.pso.PSO
  iterations: 5  # moves of the swarm
  group_size: 3  # the three scales are searched together
  particles_per_group: 9  # so this is the size of the swarm
  first_inertia: 0.9  # share of its velocity that a particle keeps, at first
  last_inertia: 0.5  # and at the end
  cognitive: 1.49  # pull towards the particle's own best
  social: 1.49  # pull towards its neighbours' best
  stale_bests: false  # matters only where the data changes
