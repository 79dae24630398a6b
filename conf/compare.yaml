# What `tsrepro compare` runs. Overrides on its command line come after `shared`.
shared: [scenario=rolling_cv, scenario.folds=3, scenario.last=2000, experiment=compare]
methods:
  naive: [model=naive]
  seasonal_naive: [model=seasonal_naive]
  ar: [model=ar]
  fnn_cqso: [model=fnn, trainer=cqso]
  elman_cqso: [model=elman, trainer=cqso]
  toreesnn: [model=toreesnn]
  esn: [model=esn]
  esmon: [model=esmon]
  lstm: [model=lstm]
  dylstm: [model=lstm, "model.layers=[18,6]", trainer=grow_prune, trainer.phases=5]
  ga_lstm: [model=lstm, trainer=genetic, trainer.epochs=50, trainer.rate=0.003]
