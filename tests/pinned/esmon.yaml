esn_modules:
  command: dataset=mso dataset.waves=2 dataset.length=120 model=esn_modules model.frequencies=[0.2,0.311,0.42] model.candidates=5
    model.feedback_range=0.01 scenario=synchronize trainer=coevolution trainer.population=24 trainer.window=20 trainer.generations=3
    scenario.scored=20
  revisions:
    Oscillators: 1
    Ensemble: 1
    Coevolution: 2
    Synchronize: 1
  numbers:
    mse: 0.0007867344
    rmse: 0.02804879
    smape: 8.85226
    sync_rmse: 0.01275789
    identification_rate: 100.0
    identification_rate_visible: 100.0
    evaluations: 7800.0
    curve window_mse: 0.006790607
    curve amplitude_1: 0.6952245
    curve amplitude_2: 0.5246075
    curve amplitude_3: 0.1731419
    curve amplitude_4: 0.05988905
sine_modules:
  command: dataset=mso_nonstationary dataset.waves=2 dataset.length=160 dataset.changes=[40] model=sine_modules model.ranges=[[0.1,0.35],[0.3,0.45],[0.4,0.55]]
    scenario=synchronize trainer=coevolution trainer.population=24 trainer.window=20 trainer.generations=3 scenario.scored=20
    trainer.off_error=0.1 trainer.off_size=0.1 trainer.archive=5
  revisions:
    Oscillators: 1
    Ensemble: 1
    Coevolution: 2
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
    Coevolution: 2
    Synchronize: 1
  numbers:
    mse: 0.01816708
    rmse: 0.1347853
    smape: 47.91161
    sync_rmse: 0.02741751
    identification_rate: 100.0
    identification_rate_visible: 100.0
    evaluations: 3024.0
    curve window_mse: 0.006572493
    curve amplitude_1: 0.8430789
    curve amplitude_2: 0.2362628
    curve amplitude_3: 0.1343671
curves:
  command: dataset=ellipse dataset.length=60 model=esn_modules model.curve_candidates=2 scenario=synchronize trainer=coevolution
    trainer.population=24 trainer.window=20 trainer.generations=3 scenario.scored=20
  revisions:
    Curve: 1
    Ensemble: 1
    Coevolution: 2
    Synchronize: 1
  numbers:
    mse: 0.8233273
    rmse: 0.9073739
    smape: 123.4308
    sync_rmse: 0.06875966
    identification_rate: 100.0
    evaluations: 624.0
    curve window_mse: 0.01315001
    curve amplitude_1: 0.4560647
    curve amplitude_2: 0.09890678
esmon:
  command: dataset=airline model=esmon model.waves=2 model.lead=10 model.search.generations=2 trainer=direct scenario=holdout
    scenario.validation=3 scenario.test=4
  revisions:
    Airline: 1
    Synchronizing: 1
    Coevolution: 2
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
fft_on_known_frequencies:
  command: dataset=mso model=fft model.frequencies=[0.2,0.311,0.42,0.51] trainer=direct scenario=synchronize
  revisions:
    Oscillators: 1
    Fourier: 1
    Direct: 1
    Synchronize: 1
  numbers:
    mse: 2.844676
    rmse: 1.686617
    smape: 136.2979
    sync_rmse: 0.9087842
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
cancelling_sines:
  command: dataset=mso dataset.waves=1 dataset.length=100 model=sine_modules model.ranges=[[0.19,0.21],[0.9,0.9],[0.9,0.9],[0.5,0.5]]
    scenario=synchronize trainer=coevolution trainer.population=24 trainer.window=20 trainer.generations=3 scenario.scored=20
    trainer.off_error=0.01 trainer.off_size=0.02 trainer.gain_chance=0.03
  revisions:
    Oscillators: 1
    Ensemble: 1
    Coevolution: 2
    Synchronize: 1
  numbers:
    mse: 0.04983595
    rmse: 0.2232397
    smape: 50.57534
    sync_rmse: 0.01363038
    identification_rate: 100.0
    identification_rate_visible: 100.0
    evaluations: 5880.0
    curve window_mse: 0.04808635
    curve amplitude_1: 1.094221
    curve amplitude_2: 0.1136783
    curve amplitude_3: 0.1537653
    curve amplitude_4: 0.1265271
    curve amplitude_5: 0.1857167
switched_off_curve:
  command: dataset=eight_curve dataset.noise=0.05 dataset.length=120 model=esn_modules model.curve_candidates=2 scenario=synchronize
    trainer=coevolution trainer.population=24 trainer.window=20 trainer.generations=3 scenario.scored=20 trainer.off_error=0.002
    trainer.off_size=0.03 trainer.archive=8
  revisions:
    Curve: 1
    Ensemble: 1
    Coevolution: 2
    Synchronize: 1
  numbers:
    mse: 0.01488887
    rmse: 0.1220199
    smape: 92.71613
    sync_rmse: 0.03204373
    identification_rate: 100.0
    evaluations: 2400.0
    curve window_mse: 0.006265247
    curve amplitude_1: 0.04731719
    curve amplitude_2: 0.5193164
