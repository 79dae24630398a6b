about:
  summary: The series arrives in parts; each is forecast, then learned
_target_: tsrepro.runner.scenarios.phases.Phases
parts: 10  # of equal length; the first is only learned, so there is one phase fewer
scaling: ${oc.select:model.about.scaling,minmax}  # fitted anew in each phase, on the rows that have arrived
score_scaled: false  # true gives the errors on the scaled series, and not in the data's units
cuts: null  # or the row at which each part but the first begins, in place of equal lengths
skipped_rows: 0  # at the start of each part, which are only inputs and are not scored
