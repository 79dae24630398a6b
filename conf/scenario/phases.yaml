about:
  summary: The series arrives in parts; each is forecast, then learned
_target_: tsrepro.runner.scenarios.phases.Phases
parts: 10  # of equal length; the first is only learned, so there is one phase fewer
scaling: ${oc.select:model.about.scaling,minmax}  # fitted anew in each phase, on the rows that have arrived
score_scaled: false  # true gives the errors on the scaled series, and not in the data's units
