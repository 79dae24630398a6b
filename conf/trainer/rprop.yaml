about:
  summary: Resilient propagation, full batch
  fits: [network, torch]
_target_: tsrepro.models.trainers.rprop.Rprop
iterations: 200  # unless the scenario sets them
first_step: 0.1
smallest_step: 1.0e-6
largest_step: 50.0
grow: 1.2
shrink: 0.5
keep_best: true
