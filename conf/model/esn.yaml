about:
  summary: Echo state network, with one of seven read-outs
  shown: [readout]
  kind: direct
_target_: tsrepro.models.networks.echo_state.EchoState
units: 100
radius: 0.9
density: 0.1
input_scale: 1.0
leak: 1.0
washout: 100
readout: ridge  # or pinv, lasso, elastic_net, lars, forward, sgd
