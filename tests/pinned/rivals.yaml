naive:
  command: dataset=airline model=naive trainer=direct scenario=phases
  revisions:
    Airline: 1
    Naive: 1
    Direct: 1
    Phases: 1
  numbers:
    mse: 1237.308
    rmse: 35.17538
    smape: 9.143482
    curve phase_mse: 2136.043
    curve phase_smape: 13.83693
seasonal_naive:
  command: dataset=airline model=seasonal_naive trainer=direct scenario=holdout scenario.horizon=3
  revisions:
    Airline: 1
    Naive: 1
    Direct: 1
    Holdout: 1
  numbers:
    mse: 2809.3
    validation_mse: 930.5
    rmse: 53.00283
    smape: 11.81442
ar:
  command: dataset=airline model=ar trainer=direct scenario=rolling_cv scenario.scaling=standard
  revisions:
    Airline: 1
    Autoregression: 1
    Direct: 1
    RollingCV: 1
  numbers:
    mse: 356.56
    validation_mse: 340.9195
    rmse: 18.8828
    smape: 3.756972
    curve fold_mse: 578.3703
    curve fold_validation_mse: 520.4553
svr:
  command: dataset=airline model=svr trainer=direct scenario=holdout
  revisions:
    Airline: 1
    SVR: 1
    Direct: 1
    Holdout: 1
  numbers:
    mse: 40132.76
    validation_mse: 6451.185
    rmse: 200.3316
    smape: 49.06907
esn:
  command: dataset=henon dataset.length=300 scenario.validation=60 scenario.test=40 model=esn model.units=12 model.washout=20
    trainer=direct scenario=holdout
  revisions:
    Henon: 1
    EchoState: 1
    Direct: 1
    Holdout: 1
  numbers:
    mse: 2.337806e-07
    validation_mse: 2.352023e-07
    rmse: 0.0004835087
    smape: 0.134106
pso_esn:
  command: dataset=henon dataset.length=300 scenario.validation=60 scenario.test=40 model=pso_esn model.units=8 model.washout=20
    model.swarm.iterations=2 trainer=direct scenario=holdout
  revisions:
    Henon: 1
    TunedEchoState: 1
    PSO: 1
    Direct: 1
    Holdout: 1
  numbers:
    mse: 8.34931e-08
    validation_mse: 8.851311e-08
    rmse: 0.0002889517
    smape: 0.0761873
esn_pinv:
  command: dataset=narma_driven dataset.length=300 scenario.validation=60 scenario.test=40 model=esn model.units=8 model.washout=20
    model.readout=pinv trainer=direct scenario=holdout
  revisions:
    Narma: 1
    EchoState: 1
    Direct: 1
    Holdout: 1
  numbers:
    mse: 0.002156921
    validation_mse: 0.005056042
    rmse: 0.04644266
    smape: 10.75301
esn_lasso:
  command: dataset=narma_driven dataset.length=300 scenario.validation=60 scenario.test=40 model=esn model.units=8 model.washout=20
    model.readout=lasso trainer=direct scenario=holdout
  revisions:
    Narma: 1
    EchoState: 1
    Direct: 1
    Holdout: 1
  numbers:
    mse: 0.00221272
    validation_mse: 0.004749998
    rmse: 0.04703956
    smape: 10.41729
esn_elastic_net:
  command: dataset=narma_driven dataset.length=300 scenario.validation=60 scenario.test=40 model=esn model.units=8 model.washout=20
    model.readout=elastic_net trainer=direct scenario=holdout
  revisions:
    Narma: 1
    EchoState: 1
    Direct: 1
    Holdout: 1
  numbers:
    mse: 0.002208514
    validation_mse: 0.004751645
    rmse: 0.04699482
    smape: 10.40069
esn_lars:
  command: dataset=narma_driven dataset.length=300 scenario.validation=60 scenario.test=40 model=esn model.units=8 model.washout=20
    model.readout=lars trainer=direct scenario=holdout
  revisions:
    Narma: 1
    EchoState: 1
    Direct: 1
    Holdout: 1
  numbers:
    mse: 0.00221657
    validation_mse: 0.004748502
    rmse: 0.04708046
    smape: 10.422
esn_forward:
  command: dataset=narma_driven dataset.length=300 scenario.validation=60 scenario.test=40 model=esn model.units=8 model.washout=20
    model.readout=forward trainer=direct scenario=holdout
  revisions:
    Narma: 1
    EchoState: 1
    Direct: 1
    Holdout: 1
  numbers:
    mse: 0.002114743
    validation_mse: 0.004761757
    rmse: 0.04598633
    smape: 10.11403
esn_sgd:
  command: dataset=narma_driven dataset.length=300 scenario.validation=60 scenario.test=40 model=esn model.units=8 model.washout=20
    model.readout=sgd trainer=direct scenario=holdout
  revisions:
    Narma: 1
    EchoState: 1
    Direct: 1
    Holdout: 1
  numbers:
    mse: 0.002179044
    validation_mse: 0.004820498
    rmse: 0.04668023
    smape: 10.01468
