about:
  summary: An exponential-smoothing network with a learned correction (Krichene et al., 2022)

# What the paper leaves open, as we reconstruct it. docs/papers/toreesnn.md has the evidence.
choices:
  scaling: whole_minmax
  epochs: 1000
  goal: null
  classifier_epochs: 100
  reads_current: false
  beyond_threshold: true
  narma_input: false
  mackey_glass_interval: 1
  lorenz_interval: 0.01

readings:
  reconstructed:
    summary: >-
      The series is scaled by its overall minimum and maximum. The network trains for 1,000 epochs, and its correction
      for 100. NARMA is forecast from its own past. No one reading fits all five series.
  sound:
    summary: >-
      Scaling reads only training rows. REESNN trains as long as the Elman rivals and gets NARMA's input as they do.
      The classifier trains for 1,000 epochs.
    overlay:
      choices: {scaling: minmax, epochs: 2000, classifier_epochs: 1000, narma_input: true}
      sweeps: &no_spread
        spread: {grid: {folds: []}}
        spread_baseline: {grid: {folds: []}}
  coarse_sampling:
    summary: The sound reading with Mackey-Glass sampled every 6 and Lorenz every 0.1, for TOREESNN, the canonical ESN and the baselines.
    choice: the sampling step
    extends: sound
    overlay:
      choices: {mackey_glass_interval: 6, lorenz_interval: 0.1}
      sweeps:
        own: {grid: {model: [toreesnn]}}
        elman: {grid: {model: []}}
        esn: {grid: {readout: [pinv]}}
        lstm: {grid: {model: []}}
        direct: {grid: {model: [ar, naive]}}
  long_classifier:
    summary: The classifier trains for 1,000 epochs, on all series but NARMA.
    undoes: the classifier's short training
    overlay: {choices: {classifier_epochs: 1000}}
    # NARMA is left out of these four readings: from its own past, no training comes near the published errors.
    only: &corrected_only {sweeps: [own], model: [toreesnn], dataset: &chaotic [mackey_glass_17, mackey_glass_30, lorenz, henon]}
  current_forecast:
    summary: The classifier also reads the forecast that it corrects, on all series but NARMA.
    undoes: Eq. 14's limit to earlier forecasts
    overlay: {choices: {reads_current: true}}
    only: *corrected_only
  mean_error:
    summary: ω is a class's mean error, even where that is smaller than ε, on all series but NARMA.
    undoes: the rule that ω is at least ε
    overlay: {choices: {beyond_threshold: false}}
    only: *corrected_only
  stop_at_goal:
    summary: REESNN stops at a validation MSE of 0.001, on all series but NARMA.
    undoes: training to the last epoch
    overlay: {choices: {goal: 0.001}}
    only: {sweeps: [own], dataset: *chaotic}
  narma_with_input:
    summary: REESNN and TOREESNN read NARMA's driving input, as their rivals do.
    choice: whether the network read NARMA's input
    overlay: {choices: {narma_input: true}}
    only: &own_narma {sweeps: [own], dataset: [narma_driven]}
  narma_alone:
    summary: REESNN and TOREESNN forecast NARMA from its own past. These are the reconstruction's jobs.
    undoes: NARMA's input
    overlay: {choices: {narma_input: false}}
    only: *own_narma
  narma_true_class:
    summary: >-
      An inference, with a flaw that reads the test values. NARMA is the simpler series of the authors' laboratory,
      and each forecast is corrected by the true class of its error.
    overlay:
      sweeps:
        <<: *no_spread
        own: &skipped {grid: {model: []}}
        elman: *skipped
        esn: {grid: {readout: []}}
        lstm: *skipped
        direct: *skipped
        own_past: *skipped
        linear_narma:
          tables: [narma, true_class]
          grid: {method: [ar, reesnn, toreesnn, true_class, reesnn_on_unit_range]}
          set:
            repeats: 3
            dataset: narma_linear
            scenario.scaling: none
            scenario.score_scaled: false
            of_method: ${paper.on_linear_narma.${point.method}}
          quick: {set: {repeats: 1}}
          smoke: {grid: {method: [ar, true_class]}}
        # The same flaw on the other four series, where it should give the published gains if it were their cause.
        true_class:
          tables: true_class
          grid: {dataset: *chaotic}
          set:
            scenario: true_class_oracle
            scenario.score_scaled: false
            dataset.normalise: true
            of_folds: ${paper.folds.short}
            of_dataset: ${paper.of_dataset.${point.dataset}}
            model: reesnn
            model.hidden: ${paper.hidden.${point.dataset}}
            trainer: backprop
            trainer.rate: ${paper.rate.${point.dataset}}
            trainer.epochs: ${paper.choices.epochs}
          quick: {set: {trainer.epochs: 300}}
          smoke: {set: {trainer.epochs: 5}}

datasets: &datasets [mackey_glass_17, mackey_glass_30, narma_driven, lorenz, henon]
table: {mackey_glass_17: 3, mackey_glass_30: 4, narma: 5, narma_driven: 5, lorenz: 6, henon: 7}
of_dataset:
  mackey_glass_17: &mackey_glass {dataset.interval: "${paper.choices.mackey_glass_interval}"}
  mackey_glass_30: *mackey_glass
  narma: {}
  narma_driven: {}
  lorenz: {dataset.interval: "${paper.choices.lorenz_interval}"}
  henon: {}
# The rivals are always given NARMA's input. Whether the paper's own networks are is a choice.
of_own_dataset:
  narma_driven: {dataset.with_input: "${paper.choices.narma_input}"}

# Table 9. The Elman rivals get the same size, activations and rate as REESNN.
hidden: {mackey_glass_17: 5, mackey_glass_30: 5, narma: 5, narma_driven: 5, lorenz: 4, henon: 4}
rate: {mackey_glass_17: 0.001, mackey_glass_30: 0.001, narma: 0.1, narma_driven: 0.1, lorenz: 0.01, henon: 0.1}
of_model:
  reesnn: {model.hidden: "${paper.hidden.${point.dataset}}"}
  toreesnn:
    <<: &corrected
      model.base.hidden: ${paper.hidden.${point.dataset}}
      model.reads_current: ${paper.choices.reads_current}
      model.beyond_threshold: ${paper.choices.beyond_threshold}
    model.epochs: ${paper.choices.classifier_epochs}
  corrected_elman: *corrected
  elman:
    model.hidden: ${paper.hidden.${point.dataset}}
    model.hidden_activation: sigmoid
    model.output_activation: linear

# The methods of reading=narma_true_class, with Table 9's settings for NARMA.
on_linear_narma:
  ar: {model: ar, trainer: direct}
  reesnn: &narma_reesnn
    <<: &narma_training {trainer: backprop, trainer.rate: "${paper.rate.narma}", trainer.epochs: "${paper.choices.epochs}"}
    model: reesnn
    model.hidden: ${paper.hidden.narma}
  toreesnn:
    <<: *narma_training
    model: toreesnn
    model.base.hidden: ${paper.hidden.narma}
    model.reads_current: ${paper.choices.reads_current}
    model.beyond_threshold: ${paper.choices.beyond_threshold}
    model.epochs: ${paper.choices.classifier_epochs}
  true_class: {<<: *narma_reesnn, scenario: true_class_oracle}
  reesnn_on_unit_range: {<<: *narma_reesnn, dataset.normalise: true}

# The sweep `spread` tries each plausible version of a series with each length of the folds.
versions:
  mackey_glass_17: {dataset: mackey_glass_17}
  mackey_glass_17_coarse: {dataset: mackey_glass_17, dataset.interval: 6}
  mackey_glass_30: {dataset: mackey_glass_30}
  mackey_glass_30_coarse: {dataset: mackey_glass_30, dataset.interval: 6}
  narma: {dataset: narma}
  narma_driven: {dataset: narma_driven}
  lorenz: {dataset: lorenz}
  lorenz_coarse: {dataset: lorenz, dataset.interval: 0.1}
  henon: {dataset: henon}
version_names: &versions
  [mackey_glass_17, mackey_glass_17_coarse, mackey_glass_30, mackey_glass_30_coarse, narma, narma_driven, lorenz, lorenz_coarse, henon]
# The paper has 1,500 test rows. They may be those of each fold, or of all five together.
folds:
  long: {dataset.length: 11500, scenario.validation: 1000, scenario.test: 1500}
  short: {dataset.length: 2500, scenario.validation: 500, scenario.test: 300}
of_version: &of_version
  of_series: ${paper.versions.${point.series}}
  of_folds: ${paper.folds.${point.folds}}
  dataset.normalise: true
  scenario.score_scaled: false
quick_epochs: {for_10: 10, for_100: 100, for_1000: 200}

set: {repeats: 1, scenario: rolling_cv, scenario.scaling: "${paper.choices.scaling}", scenario.score_scaled: true}

# Errors are those of the whole series on [0, 1], as in the paper. That is only a unit: a model gets the series as
# `scenario.scaling` scales it anew.
on_unit_range: &on_unit_range
  dataset.normalise: true
  scenario.score_scaled: false
  of_dataset: ${paper.of_dataset.${point.dataset}}

# The paper quotes its rivals, so there is nothing to reconstruct: every reading runs them soundly.
rival: &rival
  <<: *on_unit_range
  scenario.scaling: minmax

backprop: &backprop
  set: &by_backprop
    trainer: backprop
    trainer.rate: ${paper.rate.${point.dataset}}
    of_model: ${paper.of_model.${point.model}}
  quick: {set: {trainer.epochs: 300}}
  smoke: {set: {trainer.epochs: 5}}

smoke:
  grid: {dataset: [henon], readout: [pinv]}
  set: {dataset.length: 600, scenario.folds: 2, scenario.validation: 100, scenario.test: 100}

check:
  metrics: [mse]
  main: [mse of own]
  cells: false  # a shortened protocol is not compared with the tables
  # Seeds move the networks' errors on NARMA and Hénon too much for a limit that would mean anything.
  grid: {dataset: [mackey_glass_17, mackey_glass_30, lorenz], readout: [pinv]}
  set: {dataset.length: 7000, scenario.folds: 2}

sweeps:
  own:
    tables: ["${paper.table.${point.dataset}}", 8, 9, 10, friedman, correction]
    grid: {dataset: *datasets, model: [reesnn, toreesnn]}
    <<: *backprop
    set:
      <<: [*on_unit_range, *by_backprop]
      trainer.epochs: ${paper.choices.epochs}
      trainer.goal: ${paper.choices.goal}
      of_own_dataset: ${oc.select:paper.of_own_dataset.${point.dataset},{}}
    check: {set: {trainer.epochs: 200}}
  elman:
    tables: ["${paper.table.${point.dataset}}", friedman, correction]
    grid: {dataset: *datasets, model: [elman, corrected_elman]}
    <<: *backprop
    set: {<<: [*rival, *by_backprop]}
  esn:
    tables: ["${paper.table.${point.dataset}}", 10, friedman]
    grid: {dataset: *datasets, readout: [pinv, ridge, lasso, elastic_net, lars, forward, sgd]}
    set: {<<: *rival, model: esn, trainer: direct, model.readout: "${point.readout}"}
    check: {grid: {dataset: [mackey_glass_17, mackey_glass_30]}, set: {repeats: 7}}
  lstm:
    tables: ["${paper.table.${point.dataset}}", 10, friedman]
    grid: {dataset: *datasets, model: [lstm]}
    set: {<<: *rival, trainer: adam}
    quick: {set: {trainer.epochs: 20}}
    smoke: {set: {trainer.epochs: 2}}
  direct:
    tables: ["${paper.table.${point.dataset}}", friedman]
    grid: {dataset: *datasets, model: [pso_esn, svr, ar, naive]}
    set: {<<: *rival, trainer: direct}
    check: {grid: {dataset: [mackey_glass_17, mackey_glass_30, lorenz, henon], model: [ar, naive]}}
  # NARMA without its input, and in its own unit, in which the error that no method can avoid is known.
  own_past:
    tables: 5
    grid: {model: [ar]}
    set: {dataset: narma, trainer: direct, scenario.scaling: minmax, scenario.score_scaled: false}
  # Table 8 under every combination of what the paper leaves open. `memory` is the number of forecasts fed back.
  spread:
    tables: [spread, closest]
    grid: {series: *versions, folds: [long, short], memory: [2, 4, 10], epochs: [10, 100, 1000]}
    set:
      <<: *of_version
      trainer: backprop
      trainer.rate: ${paper.rate.${paper.versions.${point.series}.dataset}}
      trainer.epochs: ${point.epochs}
      model: toreesnn
      model.scores_base: true  # which gives REESNN's error without training it twice
      model.base.hidden: ${paper.hidden.${paper.versions.${point.series}.dataset}}
      model.base.memory: ${point.memory}
      model.reads_current: ${paper.choices.reads_current}
      model.beyond_threshold: ${paper.choices.beyond_threshold}
      model.epochs: ${paper.choices.classifier_epochs}
    quick: {set: {trainer.epochs: "${oc.select:paper.quick_epochs.for_${point.epochs}}"}}
    smoke: {grid: {series: [henon], folds: [short], memory: [2], epochs: [10]}}
  spread_baseline:
    tables: [spread, closest]
    grid: {series: *versions, folds: [long, short]}
    set: {<<: *of_version, model: naive, trainer: direct}
    smoke: {grid: {series: [henon], folds: [short]}}

# For `reproduce` with the user's own model or trainer, and with their own dataset.
added:
  method:
    tables: ${paper.table.${point.dataset}}
    grid: {dataset: *datasets}
    set: {<<: *on_unit_range, model: toreesnn}
  dataset:
    tables: added
    grid: {model: [reesnn, toreesnn, esn, lstm, svr, naive, seasonal_naive, ar]}
