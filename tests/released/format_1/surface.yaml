keys:
  dataset=airline: ''
  dataset=csv: path target inputs time id id_column season gaps duplicates separator decimal day_first sheet
  dataset=deaths: file column season first
  dataset=eight_curve: curve length noise
  dataset=electricity: ''
  dataset=ellipse: curve length noise
  dataset=henon: length transient
  dataset=internet_traffic: file column season first
  dataset=logistic: length start
  dataset=lorenz: length interval transient
  dataset=m4_daily: id length path
  dataset=mackey_glass: length delay history transient integrator normalise
  dataset=mackey_glass_17: length delay history transient integrator normalise
  dataset=mackey_glass_30: length delay history transient integrator normalise
  dataset=min_temperature: file column season first
  dataset=mso: waves length balanced changes
  dataset=mso_imbalanced: waves length balanced changes
  dataset=mso_nonstationary: waves length balanced changes
  dataset=narma: length transient with_input
  dataset=narma_driven: length transient with_input
  dataset=sp500: ''
  dataset=sunspots: file column season first
  dataset=traffic: unit
  dataset=walmart: unit
  dataset=wine: file column season first
  model=ar: lags
  model=corrected_elman: base.lags base.hidden base.context base.hidden_activation base.output_activation base.initial_range
    classifier.lags classifier.hidden classifier.context classifier.hidden_activation classifier.output_activation classifier.initial_range
    rate epochs quantiles
  model=elman: lags hidden context hidden_activation output_activation initial_range
  model=esmon: waves lead search.population search.window search.generations search.weight search.crossover search.gain_chance
    search.off_error search.off_size search.archive search.one_by_one search.match_gains
  model=esn: units radius density input_scale leak washout readout
  model=esn_modules: frequencies ranges curves level neurons feedback_range candidates curve_candidates curve_noise margin
    module_seed
  model=fft: window
  model=fnn: lags hidden hidden_activation output_activation initial_range
  model=jordan: lags hidden feedback hidden_activation output_activation initial_range
  model=known_frequencies: frequencies window
  model=lstm: lags layers device engine
  model=mrnn: lags hidden context feedback hidden_activation output_activation initial_range
  model=naive: ''
  model=pso_esn: units radius density input_scale leak washout readout swarm.iterations swarm.group_size swarm.particles_per_group
    swarm.first_inertia swarm.last_inertia swarm.cognitive swarm.social swarm.stale_bests
  model=reesnn: memory hidden hidden_activation output_activation initial_range
  model=seasonal_naive: seasonal
  model=sine_modules: ranges frequencies level
  model=svr: lags penalty tubes
  model=tdnn: lags hidden delays hidden_activation output_activation initial_range
  model=toreesnn: base.memory base.hidden base.hidden_activation base.output_activation base.initial_range classifier.lags
    classifier.hidden classifier.context classifier.hidden_activation classifier.output_activation classifier.initial_range
    rate epochs quantiles
  trainer=adam: epochs rate batch stride keep_best
  trainer=backprop: rate epochs
  trainer=coevolution: population window generations weight crossover gain_chance off_error off_size archive one_by_one match_gains
  trainer=cqso: iterations group_size particles_per_group first_inertia last_inertia cognitive social stale_bests radius quantum_share
  trainer=direct: ''
  trainer=genetic: narrowest doublings depth population generations tournament crossover mutation top against_random epochs
    rate batch stride keep_best
  trainer=grow_prune: epochs short_epochs tuning_epochs rate batch validation step least_share most_units most_rounds order_threshold
    phases
  trainer=pso: iterations group_size particles_per_group first_inertia last_inertia cognitive social stale_bests
  trainer=rprop: iterations first_step smallest_step largest_step grow shrink keep_best
  scenario=holdout: validation test horizon scaling score_scaled
  scenario=phases: parts scaling score_scaled
  scenario=rolling_cv: folds last validation test horizon scaling score_scaled
  scenario=sliding_1: window step iterations history train_share scaling score_scaled
  scenario=sliding_2: window step iterations history train_share scaling score_scaled
  scenario=sliding_3: window step iterations history train_share scaling score_scaled
  scenario=synchronize: sync scored threshold tolerance scaling
  paper=cqso: datasets scenarios table hidden delays tuned of_model of_trainer network split tuning set smoke check sweeps
    added sweeps.fnn sweeps.recurrent sweeps.baselines sweeps.fnn_trainers sweeps.fnn_tanh sweeps.radius sweeps.quantum_share
    sweeps.group_size sweeps.hidden sweeps.delays
  paper=dylstm: series numbers layers tables set smoke check sweeps added sweeps.dynamic sweeps.baselines
  paper=esmon: signals waves curves noises tenths table modules baseline ranges noise module_noise variants set smoke check
    sweeps added sweeps.mso sweeps.baselines sweeps.lstm sweeps.overlap sweeps.curves sweeps.curve_baselines sweeps.settings
    sweeps.precision
  paper=ga_lstm: datasets two three of training network budgets set smoke check sweeps added sweeps.two sweeps.three sweeps.baselines
    sweeps.standardised sweeps.search
  paper=toreesnn: datasets table hidden rate of_model backprop set smoke check sweeps added sweeps.own sweeps.elman sweeps.esn
    sweeps.lstm sweeps.direct
  budget=paper: name most_repeats
  budget=quick: name most_repeats
  budget=smoke: name most_repeats
classes:
  tsrepro.data.classic.Airline: ''
  tsrepro.data.files.dataset.OwnFile: path target inputs time id id_column season gaps duplicates separator decimal day_first
    sheet
  tsrepro.data.classic.NumberFile: file column season first
  tsrepro.data.curves.Curve: curve length noise
  tsrepro.data.applied.Electricity: ''
  tsrepro.data.chaotic.Henon: length transient
  tsrepro.data.chaotic.Logistic: length start
  tsrepro.data.chaotic.Lorenz: length interval transient
  tsrepro.data.m4.M4Daily: id length path
  tsrepro.data.chaotic.MackeyGlass: length delay history transient integrator normalise
  tsrepro.data.oscillators.Oscillators: waves length balanced changes
  tsrepro.data.chaotic.Narma: length transient with_input
  tsrepro.data.applied.StockIndex: ''
  tsrepro.data.applied.Traffic: unit
  tsrepro.data.applied.Walmart: unit
  tsrepro.models.networks.baselines.Autoregression: lags
  tsrepro.models.networks.corrected.Corrected: base classifier rate epochs quantiles
  tsrepro.models.networks.network.Network: lags hidden context feedback delays hidden_activation output_activation initial_range
  tsrepro.models.networks.modules.online.Synchronizing: waves lead search
  tsrepro.models.trainers.coevolution.Coevolution: population window generations weight crossover gain_chance off_error off_size
    archive one_by_one match_gains
  tsrepro.models.networks.echo_state.EchoState: units radius density input_scale leak washout readout
  tsrepro.models.networks.modules.ensemble.Ensemble: frequencies ranges curves level neurons feedback_range candidates curve_candidates
    curve_noise margin module_seed
  tsrepro.models.networks.spectra.Fourier: window
  tsrepro.models.networks.spectra.KnownFrequencies: window frequencies
  tsrepro.models.networks.lstm.model.LSTM: lags layers device engine
  tsrepro.models.networks.baselines.Naive: seasonal
  tsrepro.models.networks.echo_state.TunedEchoState: units radius density input_scale leak washout readout swarm
  tsrepro.models.trainers.pso.PSO: iterations group_size particles_per_group first_inertia last_inertia cognitive social stale_bests
  tsrepro.models.networks.reesnn.REESNN: memory hidden hidden_activation output_activation initial_range
  tsrepro.models.networks.svr.SVR: lags penalty tubes
  tsrepro.models.trainers.adam.Adam: rate batch stride epochs keep_best
  tsrepro.models.trainers.backprop.Backprop: rate epochs
  tsrepro.models.trainers.cqso.CQSO: iterations group_size particles_per_group first_inertia last_inertia cognitive social
    stale_bests radius quantum_share
  tsrepro.models.trainers.direct.Direct: ''
  tsrepro.models.trainers.genetic.Genetic: rate batch stride epochs keep_best narrowest doublings depth population generations
    tournament crossover mutation top against_random
  tsrepro.models.trainers.grow_prune.GrowPrune: epochs short_epochs tuning_epochs rate batch validation step least_share most_units
    most_rounds order_threshold phases
  tsrepro.models.trainers.rprop.Rprop: iterations first_step smallest_step largest_step grow shrink keep_best
  tsrepro.runner.scenarios.holdout.Holdout: validation test horizon scaling score_scaled
  tsrepro.runner.scenarios.phases.Phases: parts scaling score_scaled
  tsrepro.runner.scenarios.holdout.RollingCV: validation test horizon scaling score_scaled folds last
  tsrepro.runner.scenarios.sliding.Sliding: window step iterations history train_share scaling score_scaled
  tsrepro.runner.scenarios.synchronize.Synchronize: sync scored threshold tolerance scaling
