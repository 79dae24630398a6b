esn_modules:
  command: dataset=mso dataset.waves=2 dataset.length=120 model=esn_modules model.frequencies=[0.2,0.311,0.42] model.candidates=5
    model.feedback_range=0.01 scenario=synchronize trainer=coevolution trainer.population=24 trainer.window=20 trainer.generations=3
    scenario.scored=20
  revisions:
    Oscillators: 1
    Ensemble: 1
    Coevolution: 1
    Synchronize: 1
  numbers:
    mse: 0.06057213
    rmse: 0.2461141
    smape: 51.65317
    sync_rmse: 0.01921845
    identification_rate: 0.0
    identification_rate_visible: 0.0
    evaluations: 7872.0
    curve window_mse: 0.01262401
    curve amplitude_1: 0.6718691
    curve amplitude_2: 0.5715108
    curve amplitude_3: 0.2260519
    curve amplitude_4: 0.06739706
sine_modules:
  command: dataset=mso_nonstationary dataset.waves=2 dataset.length=160 dataset.changes=[40] model=sine_modules model.ranges=[[0.1,0.35],[0.3,0.45],[0.4,0.55]]
    scenario=synchronize trainer=coevolution trainer.population=24 trainer.window=20 trainer.generations=3 scenario.scored=20
    trainer.off_error=0.1 trainer.off_size=0.1 trainer.archive=5
  revisions:
    Oscillators: 1
    Ensemble: 1
    Coevolution: 1
    Synchronize: 1
  numbers:
    mse: 0.2370908
    rmse: 0.4869197
    smape: 97.62661
    sync_rmse: 0.08710859
    identification_rate: 0.0
    identification_rate_visible: 0.0
    evaluations: 5832.0
    curve window_mse: 0.03558755
    curve amplitude_1: 0.0
    curve amplitude_2: 1.054926
    curve amplitude_3: 0.0009373205
    curve amplitude_4: 0.1010711
matched_gains:
  command: dataset=mso_imbalanced dataset.waves=2 dataset.length=80 model=esn_modules model.frequencies=[0.2,0.311] model.candidates=5
    model.feedback_range=0.01 scenario=synchronize trainer=coevolution trainer.population=24 trainer.window=20 trainer.generations=3
    scenario.scored=20 trainer.match_gains=true trainer.one_by_one=true
  revisions:
    Oscillators: 1
    Ensemble: 1
    Coevolution: 1
    Synchronize: 1
  numbers:
    mse: 0.05389671
    rmse: 0.2321566
    smape: 72.53923
    sync_rmse: 0.04276483
    identification_rate: 100.0
    identification_rate_visible: 100.0
    evaluations: 3024.0
    curve window_mse: 0.007303716
    curve amplitude_1: 0.7847867
    curve amplitude_2: 0.275543
    curve amplitude_3: 0.1586594
curves:
  command: dataset=ellipse dataset.length=60 model=esn_modules model.curve_candidates=2 scenario=synchronize trainer=coevolution
    trainer.population=24 trainer.window=20 trainer.generations=3 scenario.scored=20
  revisions:
    Curve: 1
    Ensemble: 1
    Coevolution: 1
    Synchronize: 1
  numbers:
    mse: 0.0480841
    rmse: 0.2192809
    smape: 127.5793
    sync_rmse: 0.1132941
    identification_rate: 0.0
    evaluations: 1056.0
    curve window_mse: 0.06564283
    curve amplitude_1: 0.291649
    curve amplitude_2: 0.4205745
esmon:
  command: dataset=airline model=esmon model.waves=2 model.lead=10 model.search.generations=2 trainer=direct scenario=holdout
    scenario.validation=3 scenario.test=4
  revisions:
    Airline: 1
    Synchronizing: 1
    Coevolution: 1
    Direct: 1
    Holdout: 1
  numbers:
    mse: 4209.027
    validation_mse: 10708.71
    rmse: 64.87701
    smape: 14.83168
fft:
  command: dataset=mso model=fft trainer=direct scenario=synchronize scenario.sync=200 model.window=100 dataset.length=260
  revisions:
    Oscillators: 1
    Fourier: 1
    Direct: 1
    Synchronize: 1
  numbers:
    mse: 2.398408
    rmse: 1.54868
    smape: 129.1845
    sync_rmse: 4.387611e-16
known_frequencies:
  command: dataset=mso_nonstationary model=known_frequencies trainer=direct scenario=synchronize
  revisions:
    Oscillators: 1
    KnownFrequencies: 1
    Direct: 1
    Synchronize: 1
  numbers:
    mse: 0.3123316
    rmse: 0.5588664
    smape: 129.3106
    sync_rmse: 0.4446778
    identification_rate: 33.33333
    identification_rate_visible: 33.33333
closed_loop:
  command: dataset=mso model=ar model.lags=3 trainer=direct scenario=synchronize
  revisions:
    Oscillators: 1
    Autoregression: 1
    Direct: 1
    Synchronize: 1
  numbers:
    mse: 1.954569
    rmse: 1.398059
    smape: 158.2749
    sync_rmse: 0.03651295
