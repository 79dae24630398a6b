about:
  summary: Resilient propagation, full batch
  fits: [network, torch]
_target_: tsrepro.models.trainers.rprop.Rprop
iterations: 200  # unless the scenario sets them
first_step: 0.1  # by which each weight moves at first
smallest_step: 1.0e-6  # a step shrinks no further than this
largest_step: 50.0  # and grows no further than this
grow: 1.2  # the factor on a step while its gradient keeps its sign
shrink: 0.5  # the factor when the sign flips
keep_best: true  # forecast with the weights of the lowest training error, and not the latest
