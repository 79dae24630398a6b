about:
  summary: The series arrives in parts; each is forecast, then learned
_target_: tsrepro.runner.scenarios.phases.Phases
parts: 10
scaling: minmax
score_scaled: false
