# What `tsrepro compare` runs. Overrides on its command line come after `shared`.
shared:
  - scenario=rolling_cv
  - scenario.folds=3
  - scenario.last=2000
  - scenario.validation=null
  - scenario.test=null
  - scenario.recursive=true
  - scenario.refit=true
  - experiment=compare
shared_by_many: [scenario=each_series, scenario.last=2000, scenario.recursive=true, experiment=compare]

# Every method learns from a series prepared in this way, unless it is listed as `unprepared`.
preparation: [scenario.log=false, scenario.deseason=true, scenario.difference=auto]
unprepared: [naive, seasonal_naive, theta, ets, ridge_ar, combination]

default: combination  # is recommended unless another is significantly better
methods:  # roughly from the quickest to the slowest, which starts first
  naive: [model=naive]
  seasonal_naive: [model=seasonal_naive]
  theta: [model=theta]
  ets: [model=ets]
  ridge_ar: [model=ridge_ar]
  combination: [model=combination]
  ar: [model=ar]
  fnn_cqso: [model=fnn, trainer=cqso]
  elman_cqso: [model=elman, trainer=cqso]
  esn: [model=esn, model.bounded=true]
  esmon: [model=esmon, scenario.recursive=false]  # its modules run on by themselves
  lstm: [model=lstm]
  dylstm: [model=lstm, "model.layers=[18,6]", trainer=grow_prune, trainer.phases=5]
  toreesnn: [model=toreesnn]
  ga_lstm: [model=lstm, trainer=genetic, trainer.epochs=50, trainer.rate=0.003]
on_request:  # these run only if `methods=` names them, and on the series as it is
  chronos: [model=chronos]

# On many series, these methods get a backtest on each, so that their intervals can be scored.
intervals_scored: [seasonal_naive, theta, ets, combination]

# On many series, the two slowest methods are cut short.
shorter_for_many:
  toreesnn: [trainer.epochs=200, model.epochs=200]
  ga_lstm: [trainer.epochs=30, trainer.population=6, trainer.generations=2]
