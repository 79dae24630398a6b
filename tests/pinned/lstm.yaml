adam:
  command: dataset=mackey_glass model=lstm model.layers=[4] trainer=adam trainer.epochs=6 trainer.rate=0.1 scenario=holdout
  revisions:
    MackeyGlass: 1
    LSTM: 1
    Adam: 1
    Holdout: 1
  numbers:
    best_epoch: 6.0
    mse: 0.001840257
    validation_mse: 0.001464049
    rmse: 0.04289822
    smape: 9.505629
    curve train_mse: 0.03591697
    curve validation_mse: 0.01531789
adam_last:
  command: dataset=mackey_glass model=lstm model.layers=[4,3] trainer=adam trainer.epochs=3 trainer.stride=3 trainer.keep_best=false
    scenario=holdout scenario.horizon=2
  revisions:
    MackeyGlass: 1
    LSTM: 1
    Adam: 1
    Holdout: 1
  numbers:
    mse: 0.36313
    validation_mse: 0.4924715
    rmse: 0.6026027
    smape: 124.5196
    curve train_mse: 0.6696341
genetic:
  command: dataset=mackey_glass model=lstm trainer=genetic trainer.epochs=1 trainer.rate=0.02 trainer.narrowest=1 trainer.population=7
    trainer.generations=3 trainer.mutation=0.4 trainer.against_random=true scenario=holdout
  revisions:
    MackeyGlass: 1
    LSTM: 1
    Genetic: 1
    Holdout: 1
  numbers:
    trainings: 9.0
    random_validation_mse: 0.04256976
    top_mse: 0.0673721
    mse: 0.0785058
    validation_mse: 0.0436674
    rmse: 0.2801889
    smape: 47.75246
    curve validation_mse: 0.06550109
    curve layers: 8.0
grow_prune:
  command: dataset=narma dataset.length=500 model.lags=4 model=lstm model.layers=[4,3] trainer=grow_prune trainer.epochs=3
    trainer.short_epochs=2 trainer.tuning_epochs=3 trainer.most_rounds=4 trainer.rate=0.01 scenario=phases
  revisions:
    Narma: 1
    LSTM: 1
    GrowPrune: 1
    Phases: 1
  numbers:
    mse: 0.00942607
    rmse: 0.09708795
    smape: 20.3632
    owa: 0.9987492
    later_owa: 0.9981665
    owa_equal: 1.016391
    later_owa_equal: 1.02084
    m4_owa: 1.043853
    m4_owa_vanilla: 1.040266
    m4_owa_equal: 1.030203
    curve phase_order: 6.763889
    curve phase_decision: 0.4444444
    curve phase_rate: 1.750749
    curve phase_zeros: 0.08418367
    curve phase_new_units: 1.388889
    curve phase_updates: 56.69444
    curve phase_mse: 0.01319922
    curve phase_smape: 29.64649
    curve vanilla_updates: 33.08333
    curve vanilla_mse: 0.0133397
    curve vanilla_smape: 29.66526
    curve equal_updates: 56.69444
    curve equal_mse: 0.01297719
    curve equal_smape: 29.31995
grow_prune_airline:
  command: dataset=airline model=lstm model.layers=[4,3] trainer=grow_prune trainer.epochs=3 trainer.short_epochs=2 trainer.tuning_epochs=3
    trainer.most_rounds=4 trainer.rate=0.01 scenario=phases model.lags=3 repeats=2
  revisions:
    Airline: 1
    LSTM: 1
    GrowPrune: 1
    Phases: 1
  numbers:
    mse: 9067.362
    rmse: 95.10712
    smape: 31.29414
    owa: 0.576559
    later_owa: 0.5663873
    owa_equal: 1.003411
    later_owa_equal: 1.003535
    curve phase_order: 5.486111
    curve phase_decision: 0.8611111
    curve phase_rate: 2.113814
    curve phase_zeros: 0.09125452
    curve phase_new_units: 2.305556
    curve phase_updates: 22.08333
    curve phase_mse: 14763.02
    curve phase_smape: 46.38977
    curve vanilla_updates: 10.95833
    curve vanilla_mse: 36025.17
    curve vanilla_smape: 70.93061
    curve equal_updates: 22.08333
    curve equal_mse: 14798.97
    curve equal_smape: 46.28469
grow_prune_holdout:
  command: dataset=airline model=lstm model.layers=[4,3] trainer=grow_prune trainer.epochs=3 trainer.short_epochs=2 trainer.tuning_epochs=3
    trainer.most_rounds=4 trainer.rate=0.01 trainer.phases=5 scenario=holdout
  revisions:
    Airline: 1
    LSTM: 1
    GrowPrune: 1
    Holdout: 1
  numbers:
    order: 4.0
    decision: 2.0
    rate: 1.269461
    zeros: 0.0
    new_units: 1.0
    updates: 75.0
    mse: 34266.31
    validation_mse: 13410.56
    rmse: 185.1116
    smape: 44.33167
grow_prune_keras:
  command: dataset=airline model=lstm model.layers=[3] model.initial_weights=keras trainer=grow_prune trainer.epochs=2 trainer.short_epochs=1
    trainer.tuning_epochs=3 trainer.most_rounds=3 trainer.most_units=1 trainer.order_norm=euclidean trainer.phases=20 scenario=holdout
    scenario.horizon=4
  revisions:
    Airline: 1
    LSTM: 1
    GrowPrune: 1
    Holdout: 1
  numbers:
    order: 3.0
    decision: 0.0
    rate: 0.8
    zeros: 0.6545455
    new_units: 3.0
    updates: 148.0
    mse: 95353.8
    validation_mse: 51090.34
    rmse: 308.7941
    smape: 92.7716
torch_adam:
  command: dataset=airline model=torch trainer=adam trainer.epochs=4 trainer.rate=0.02 scenario=holdout scenario.horizon=2
  revisions:
    Airline: 1
    TorchModel: 1
    Adam: 1
    Holdout: 1
  numbers:
    best_epoch: 1.0
    mse: 9419.46
    validation_mse: 5813.734
    rmse: 97.0539
    smape: 15.9046
    curve train_mse: 0.1203835
    curve validation_mse: 0.3821882
torch_rprop:
  command: dataset=airline model=torch +model.keywords.kernel=5 trainer=rprop trainer.iterations=5 scenario=holdout
  revisions:
    Airline: 1
    TorchModel: 1
    Rprop: 1
    Holdout: 1
  numbers:
    mse: 4277.719
    validation_mse: 3602.069
    rmse: 65.40427
    smape: 11.29389
sklearn:
  command: dataset=airline model=sklearn trainer=direct scenario=holdout scenario.horizon=2
  revisions:
    Airline: 1
    Regressor: 1
    Direct: 1
    Holdout: 1
  numbers:
    mse: 907.9711
    validation_mse: 1025.441
    rmse: 30.13256
    smape: 4.954651
