fnn_cqso:
  command: dataset=logistic scenario.iterations=6 model=fnn trainer=cqso scenario=sliding_1
  revisions:
    Logistic: 1
    Network: 1
    CQSO: 1
    Sliding: 1
  numbers:
    cmf_train: 0.1886494
    cmf_test: 0.2416332
    rho: 1.359624
    mse: 0.2447177
    rmse: 0.4946895
    smape: 86.81399
    curve train_mse: 0.2904073
    curve test_mse: 0.3745965
elman_pso:
  command: dataset=logistic scenario.iterations=6 model=elman trainer=pso scenario=sliding_2
  revisions:
    Logistic: 1
    Network: 1
    PSO: 1
    Sliding: 1
  numbers:
    cmf_train: 0.1841305
    cmf_test: 0.1885745
    rho: 1.011068
    mse: 0.1775481
    rmse: 0.4213645
    smape: 71.50379
    curve train_mse: 0.2828543
    curve test_mse: 0.3042787
jordan_rprop:
  command: dataset=logistic scenario.iterations=6 model=jordan trainer=rprop scenario=sliding_3
  revisions:
    Logistic: 1
    Network: 1
    Rprop: 1
    Sliding: 1
  numbers:
    cmf_train: 0.2135551
    cmf_test: 0.3136352
    rho: 1.423561
    mse: 0.2916892
    rmse: 0.5400826
    smape: 95.42534
    curve train_mse: 0.323297
    curve test_mse: 0.4939941
mrnn_cqso_stale:
  command: dataset=logistic scenario.iterations=6 model=mrnn trainer=cqso trainer.stale_bests=true scenario=sliding_3 scenario.scaling=whole_root_n
    scenario.score_scaled=true
  revisions:
    Logistic: 1
    Network: 1
    CQSO: 1
    Sliding: 1
  numbers:
    cmf_train: 0.003889746
    cmf_test: 0.005969639
    rho: 1.538245
    mse: 0.006034263
    rmse: 0.07768052
    smape: 155.1529
    curve train_mse: 0.00630004
    curve test_mse: 0.009589105
tdnn_pso_stale:
  command: dataset=logistic scenario.iterations=6 model=tdnn trainer=pso trainer.stale_bests=true scenario=sliding_3
  revisions:
    Logistic: 1
    Network: 1
    PSO: 1
    Sliding: 1
  numbers:
    cmf_train: 0.2319328
    cmf_test: 0.4020984
    rho: 1.707516
    mse: 0.3976644
    rmse: 0.6306064
    smape: 97.53464
    curve train_mse: 0.3673755
    curve test_mse: 0.6460263
elman_rprop_last:
  command: dataset=logistic model=elman trainer=rprop trainer.keep_best=false trainer.iterations=25 trainer.largest_step=0.15
    trainer.smallest_step=0.01 scenario=holdout
  revisions:
    Logistic: 1
    Network: 1
    Rprop: 1
    Holdout: 1
  numbers:
    mse: 0.3207896
    validation_mse: 0.3189554
    rmse: 0.5663829
    smape: 109.9618
elman_cqso_neighbours:
  command: dataset=logistic scenario.iterations=8 model=elman trainer=cqso trainer.leader=neighbour trainer.rescore_bests=false
    scenario=sliding_3 scenario.scaling=root_n scenario.cmf_scaling=whole_root_n scenario.rho_of=run
  revisions:
    Logistic: 1
    Network: 1
    CQSO: 1
    Sliding: 1
  numbers:
    cmf_train: 0.002589272
    cmf_test: 0.004435019
    rho: 1.712844
    mse: 0.3173273
    rmse: 0.5633181
    smape: 95.41477
    curve train_mse: 0.003797125
    curve test_mse: 0.007102472
jordan_pso_small:
  command: dataset=logistic scenario.iterations=8 model=jordan trainer=pso trainer.particles=12 scenario=sliding_3 scenario.split=series
  revisions:
    Logistic: 1
    Network: 1
    PSO: 1
    Sliding: 1
  numbers:
    cmf_train: 0.1952458
    cmf_test: 0.357094
    rho: 2.138229
    mse: 0.344425
    rmse: 0.5868773
    smape: 116.068
    curve train_mse: 0.3054415
    curve test_mse: 0.5139462
fnn_pso_long:
  command: dataset=logistic model=fnn trainer=pso trainer.particles=20 trainer.iterations=40 scenario=holdout
  revisions:
    Logistic: 1
    Network: 1
    PSO: 1
    Holdout: 1
  numbers:
    mse: 0.302224
    validation_mse: 0.2746427
    rmse: 0.5497491
    smape: 106.8774
bounded_pso_on_queues:
  command: dataset=logistic scenario.iterations=6 model=elman trainer=pso trainer.bounded_bests=true scenario=sliding_1 scenario.split=queues
  revisions:
    Logistic: 1
    Network: 1
    PSO: 1
    Sliding: 1
  numbers:
    cmf_train: 0.2180979
    cmf_test: 0.195104
    rho: 0.9136085
    mse: 0.1925675
    rmse: 0.4388251
    smape: 77.38451
    curve train_mse: 0.3361225
    curve test_mse: 0.2921183
cilib_cqso:
  command: dataset=logistic scenario.iterations=6 model=jordan trainer=cqso trainer.bounded_bests=true trainer.cloud=cilib
    trainer.leader=neighbour trainer.rescore_bests=all trainer.stale_bests=true scenario=sliding_2
  revisions:
    Logistic: 1
    Network: 1
    CQSO: 1
    Sliding: 1
  numbers:
    cmf_train: 0.2710268
    cmf_test: 0.2347203
    rho: 0.791958
    mse: 0.2342768
    rmse: 0.4840215
    smape: 74.0348
    curve train_mse: 0.4330586
    curve test_mse: 0.3908641
carried_state:
  command: dataset=logistic scenario.iterations=6 model=mrnn model.carry_state=true trainer=rprop trainer.keep_best=false
    scenario=sliding_1 scenario.split=queues
  revisions:
    Logistic: 1
    Network: 1
    Rprop: 1
    Sliding: 1
  numbers:
    cmf_train: 0.2205866
    cmf_test: 0.261303
    rho: 1.286544
    mse: 0.2627541
    rmse: 0.5125955
    smape: 83.23061
    curve train_mse: 0.3387324
    curve test_mse: 0.3814707
scaled_by_root_n:
  command: dataset=logistic scenario.iterations=6 model=fnn trainer=rprop scenario=sliding_3 scenario.scaling=root_n scenario.cmf_scaling=whole_root_n
  revisions:
    Logistic: 1
    Network: 1
    Rprop: 1
    Sliding: 1
  numbers:
    cmf_train: 0.007333665
    cmf_test: 0.009057783
    rho: 1.725708
    mse: 0.3767553
    rmse: 0.6138039
    smape: 98.61702
    curve train_mse: 0.008920299
    curve test_mse: 0.01218874
