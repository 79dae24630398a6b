adam:
  command: dataset=mackey_glass model=lstm model.layers=[4] trainer=adam trainer.epochs=6 trainer.rate=0.1 scenario=holdout
  revisions:
    MackeyGlass: 1
    LSTM: 2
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
    LSTM: 2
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
    LSTM: 2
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
    LSTM: 2
    GrowPrune: 2
    Phases: 1
  numbers:
    mse: 0.009267635
    rmse: 0.09626856
    smape: 20.18539
    owa: 0.9867679
    later_owa: 0.9827226
    owa_equal: 0.9975123
    later_owa_equal: 0.9965308
    m4_owa: 1.03477
    m4_owa_vanilla: 1.037078
    m4_owa_equal: 1.032455
    curve phase_order: 6.763889
    curve phase_decision: 0.4444444
    curve phase_rate: 1.750749
    curve phase_zeros: 0.08418367
    curve phase_new_units: 1.388889
    curve phase_updates: 65.0
    curve phase_mse: 0.01293558
    curve phase_smape: 29.37988
    curve vanilla_updates: 37.83333
    curve vanilla_mse: 0.01341788
    curve vanilla_smape: 29.58942
    curve equal_updates: 65.0
    curve equal_mse: 0.01308187
    curve equal_smape: 29.33618
grow_prune_airline:
  command: dataset=airline model=lstm model.layers=[4,3] trainer=grow_prune trainer.epochs=3 trainer.short_epochs=2 trainer.tuning_epochs=3
    trainer.most_rounds=4 trainer.rate=0.01 scenario=phases model.lags=3 repeats=2
  revisions:
    Airline: 1
    LSTM: 2
    GrowPrune: 2
    Phases: 1
  numbers:
    mse: 9935.617
    rmse: 99.00652
    smape: 32.362
    owa: 0.7921898
    later_owa: 0.7863746
    owa_equal: 1.144567
    later_owa_equal: 1.150186
    curve phase_order: 5.486111
    curve phase_decision: 0.8611111
    curve phase_rate: 1.992349
    curve phase_zeros: 0.09110955
    curve phase_new_units: 1.993056
    curve phase_updates: 21.33333
    curve phase_mse: 16414.12
    curve phase_smape: 48.45132
    curve vanilla_updates: 11.58333
    curve vanilla_mse: 23705.3
    curve vanilla_smape: 57.37445
    curve equal_updates: 21.33333
    curve equal_mse: 13082.39
    curve equal_smape: 43.99766
grow_prune_holdout:
  command: dataset=airline model=lstm model.layers=[4,3] trainer=grow_prune trainer.epochs=3 trainer.short_epochs=2 trainer.tuning_epochs=3
    trainer.most_rounds=4 trainer.rate=0.01 trainer.phases=5 scenario=holdout
  revisions:
    Airline: 1
    LSTM: 2
    GrowPrune: 2
    Holdout: 1
  numbers:
    order: 4.0
    decision: 2.0
    rate: 1.586826
    zeros: 0.0
    new_units: 2.0
    updates: 57.0
    mse: 28521.19
    validation_mse: 9444.237
    rmse: 168.8822
    smape: 38.59992
grow_prune_twice:
  command: dataset=airline model=lstm model.layers=[3] trainer=grow_prune trainer.epochs=2 trainer.short_epochs=2 trainer.tuning_epochs=2
    trainer.most_units=2 trainer.fresh_adam=true trainer.controls=[twice] trainer.rate=0.01 scenario=phases
  revisions:
    Airline: 1
    LSTM: 2
    GrowPrune: 2
    Phases: 1
  numbers:
    mse: 21682.51
    rmse: 147.2498
    smape: 68.89066
    owa: 0.4927414
    later_owa: 0.4794851
    owa_twice: 1.219842
    later_owa_twice: 1.231329
    curve phase_order: 5.486111
    curve phase_decision: 0.375
    curve phase_rate: 1.120915
    curve phase_zeros: 0.3020833
    curve phase_new_units: 0.0
    curve phase_updates: 15.27778
    curve phase_mse: 33414.7
    curve phase_smape: 97.26323
    curve vanilla_updates: 7.305556
    curve vanilla_mse: 97080.7
    curve vanilla_smape: 175.1443
    curve twice_updates: 14.38889
    curve twice_mse: 24472.4
    curve twice_smape: 83.45648
grow_prune_keras:
  command: dataset=airline model=lstm model.layers=[3] model.initial_weights=keras trainer=grow_prune trainer.epochs=2 trainer.short_epochs=1
    trainer.tuning_epochs=3 trainer.most_rounds=3 trainer.most_units=1 trainer.order_norm=euclidean trainer.phases=20 scenario=holdout
    scenario.horizon=4
  revisions:
    Airline: 1
    LSTM: 2
    GrowPrune: 2
    Holdout: 1
  numbers:
    order: 3.0
    decision: 0.0
    rate: 1.3
    zeros: 0.5181818
    new_units: 3.0
    updates: 143.0
    mse: 101385.9
    validation_mse: 53897.06
    rmse: 318.4115
    smape: 97.52491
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
in_sample:
  command: dataset=airline model=lstm model.layers=[3] model.initial_weights=keras trainer=adam trainer.epochs=5 trainer.rate=0.1
    trainer.keep_best=false scenario=in_sample scenario.rows=60 scenario.history=20 scenario.scaling=none
  revisions:
    Airline: 1
    LSTM: 2
    Adam: 1
    InSample: 1
  numbers:
    mse: 181125.4
    rmse: 425.5883
    smape: 197.82
    curve train_mse: 272977.7
