reesnn:
  command: dataset=henon dataset.length=300 scenario.validation=60 scenario.test=40 model=reesnn trainer=backprop trainer.epochs=30
    scenario=holdout
  revisions:
    Henon: 1
    REESNN: 1
    Backprop: 1
    Holdout: 1
  numbers:
    memory: 10.0
    best_epoch: 16.0
    mse: 0.468914
    validation_mse: 0.4534689
    rmse: 0.6847729
    smape: 110.4942
    curve train_mse: 0.1098392
    curve validation_mse: 0.150239
toreesnn:
  command: dataset=henon dataset.length=300 scenario.validation=60 scenario.test=40 model=toreesnn trainer=backprop trainer.epochs=60
    model.epochs=100 model.rate=0.1 scenario=rolling_cv scenario.folds=2
  revisions:
    Henon: 1
    Corrected: 1
    REESNN: 1
    Network: 1
    Backprop: 1
    RollingCV: 1
  numbers:
    memory: 10.0
    best_epoch: 16.5
    threshold: 0.07802904
    correction_down: 0.0
    correction_up: 0.0
    mse: 0.4908586
    validation_mse: 0.3873706
    rmse: 0.700613
    smape: 114.4541
    curve train_mse: 0.1008899
    curve validation_mse: 5.196392
    curve validation_errors: 0.3077171
    curve fold_memory: 15.0
    curve fold_best_epoch: 24.5
    curve fold_threshold: 0.1091489
    curve fold_correction_down: 0.0
    curve fold_correction_up: 0.0
    curve fold_mse: 0.724708
    curve fold_validation_mse: 0.61405
corrected_elman:
  command: dataset=henon dataset.length=300 scenario.validation=60 scenario.test=40 model=corrected_elman trainer=backprop
    trainer.epochs=20 trainer.rate=0.4 model.epochs=100 model.rate=0.1 scenario=holdout
  revisions:
    Henon: 1
    Corrected: 1
    Network: 1
    Backprop: 1
    Holdout: 1
  numbers:
    best_epoch: 2.0
    threshold: 0.112701
    correction_down: 0.0
    correction_up: 0.0
    mse: 0.5767501
    validation_mse: 0.564501
    rmse: 0.7594407
    smape: 154.3209
    curve train_mse: 0.1107006
    curve validation_mse: 0.1991891
    curve validation_errors: 0.3855181
toreesnn_as_printed:
  command: dataset=mackey_glass_17 dataset.length=700 dataset.interval=2 dataset.transient=100 dataset.normalise=true scenario.validation=150
    scenario.test=50 model=toreesnn model.reads_current=false model.beyond_threshold=true model.epochs=100 model.rate=0.1
    trainer=backprop trainer.epochs=30 trainer.goal=0.01 scenario=holdout
  revisions:
    MackeyGlass: 1
    Corrected: 1
    REESNN: 1
    Network: 1
    Backprop: 1
    Holdout: 1
  numbers:
    memory: 10.0
    best_epoch: 7.0
    threshold: 0.05685838
    correction_down: -0.1319963
    correction_up: 0.08151656
    mse: 0.001639255
    validation_mse: 0.002177575
    rmse: 0.04048772
    smape: 9.996069
    curve train_mse: 0.01281911
    curve validation_mse: 0.01764765
    curve validation_errors: 0.09224775
corrected_elman_that_corrects:
  command: dataset=lorenz dataset.length=700 dataset.transient=100 scenario.validation=200 scenario.test=50 model=corrected_elman
    model.epochs=100 model.rate=0.1 trainer=backprop trainer.epochs=10 scenario=holdout
  revisions:
    Lorenz: 1
    Corrected: 1
    Network: 1
    Backprop: 1
    Holdout: 1
  numbers:
    best_epoch: 10.0
    threshold: 0.050673
    correction_down: -0.06666241
    correction_up: 0.05234111
    mse: 0.0118477
    validation_mse: 0.008878881
    rmse: 0.1088471
    smape: 1.068525
    curve train_mse: 0.01032614
    curve validation_mse: 0.1213863
    curve validation_errors: 0.06441035
true_class:
  command: dataset=narma_linear dataset.length=300 model=reesnn model.memory=2 trainer.epochs=5 scenario=true_class_oracle
    scenario.folds=2 scenario.validation=50 scenario.test=40
  revisions:
    LinearNarma: 1
    REESNN: 1
    Backprop: 1
    TrueClassOracle: 1
  numbers:
    memory: 2.0
    best_epoch: 5.0
    uncorrected_mse: 0.0007244134
    mse: 0.0002172499
    validation_mse: 0.001015278
    rmse: 0.0147394
    smape: 4.990913
    curve train_mse: 0.06642939
    curve validation_mse: 0.0734552
    curve fold_memory: 3.0
    curve fold_best_epoch: 7.5
    curve fold_uncorrected_mse: 0.0008889573
    curve fold_mse: 0.0002922045
    curve fold_validation_mse: 0.001516009
