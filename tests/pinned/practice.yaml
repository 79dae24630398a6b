theta:
  command: dataset=airline model=theta trainer=direct scenario=holdout scenario.horizon=6
  revisions:
    Airline: 1
    Theta: 1
    Direct: 1
    Holdout: 1
  numbers:
    mse: 1197.093
    validation_mse: 844.0153
    rmse: 34.59903
    smape: 5.462638
ets:
  command: dataset=airline model=ets trainer=direct scenario=rolling_cv scenario.horizon=3
  revisions:
    Airline: 1
    ETS: 1
    Direct: 1
    RollingCV: 1
  numbers:
    mse: 449.2347
    validation_mse: 330.8595
    rmse: 21.19516
    smape: 4.056958
    curve fold_mse: 735.9051
    curve fold_validation_mse: 542.8465
ridge_ar:
  command: dataset=airline model=ridge_ar trainer=direct scenario=holdout scenario.horizon=6
  revisions:
    Airline: 1
    RidgeAR: 1
    Direct: 1
    Holdout: 1
  numbers:
    mse: 283.3251
    validation_mse: 261.8013
    rmse: 16.83226
    smape: 3.184
combination:
  command: dataset=airline model=combination trainer=direct scenario=each_series scenario.horizon=12 scenario.folds=3
  revisions:
    Airline: 1
    Combination: 1
    Theta: 1
    ETS: 1
    RidgeAR: 1
    Direct: 1
    EachSeries: 2
  numbers:
    smape: 3.752925
    coverage_80: 0.9166667
    coverage_95: 1.0
    msis: 4.948325
    series: 1.0
    failures: 0.0
prepared_esn:
  command: dataset=airline model=esn model.bounded=true trainer=direct scenario=rolling_cv scenario.folds=2 scenario.horizon=4
    scenario.test=null scenario.validation=null scenario.log=true scenario.deseason=true scenario.difference=auto scenario.recursive=true
  revisions:
    Airline: 1
    EchoState: 1
    Direct: 1
    RollingCV: 1
  numbers:
    mse: 678.3829
    rmse: 26.04578
    smape: 4.473708
    curve fold_mse: 1060.569
future:
  command: dataset=airline model=theta trainer=direct scenario=each_future scenario.horizon=12
  revisions:
    Airline: 1
    Theta: 1
    Direct: 1
    EachFuture: 1
  numbers:
    series: 1.0
    failures: 0.0
