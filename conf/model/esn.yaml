about:
  summary: Echo state network, with one of seven read-outs
  shown: [readout]
  kind: direct
_target_: tsrepro.models.networks.echo_state.EchoState
units: 100  # size of the reservoir
radius: 0.9  # spectral radius of its weights
density: 0.1  # share of those that are not zero
input_scale: 1.0  # input weights lie within ± this
leak: 1.0  # share of the state that each row renews
washout: 100  # first cases, which the read-out is not fitted on
readout: ridge  # or pinv, lasso, elastic_net, lars, forward, sgd
bounded: false  # true holds forecasts within the values seen in training, so that a closed loop cannot run away
