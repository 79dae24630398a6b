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
  narma_input: true
  mackey_glass_interval: 1
  lorenz_interval: 0.01

readings:
  reconstructed:
    summary: All rows set the scale. The network trains for 1,000 epochs, and its correction for 100.
  sound:
    summary: Scaling reads only training rows, REESNN trains as long as the Elman rivals, and the classifier for 1,000 epochs.
    overlay: {choices: {scaling: minmax, epochs: 2000, classifier_epochs: 1000}}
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
    summary: The classifier trains for 1,000 epochs.
    undoes: the classifier's short training
    overlay: {choices: {classifier_epochs: 1000}}
    only: &corrected_only {sweeps: [own], model: [toreesnn]}
  current_forecast:
    summary: The classifier also reads the forecast that it corrects.
    undoes: the inputs of Eq. 14
    overlay: {choices: {reads_current: true}}
    only: *corrected_only
  mean_error:
    summary: ω is a class's mean error, even where that is smaller than ε.
    undoes: ω beyond ε
    overlay: {choices: {beyond_threshold: false}}
    only: *corrected_only
  stop_at_goal:
    summary: REESNN stops at a validation MSE of 0.001.
    undoes: training to the last epoch
    overlay: {choices: {goal: 0.001}}
    only: {sweeps: [own]}
  narma_alone:
    summary: REESNN and TOREESNN forecast NARMA from its own past, while their rivals keep the input.
    undoes: NARMA's input
    overlay: {choices: {narma_input: false}}
    only: {sweeps: [own], dataset: [narma_driven]}

datasets: &datasets [mackey_glass_17, mackey_glass_30, narma_driven, lorenz, henon]
table: {mackey_glass_17: 3, mackey_glass_30: 4, narma: 5, narma_driven: 5, lorenz: 6, henon: 7}
of_dataset:
  mackey_glass_17: &mackey_glass {dataset.interval: "${paper.choices.mackey_glass_interval}"}
  mackey_glass_30: *mackey_glass
  narma: {}
  narma_driven: {dataset.with_input: "${paper.choices.narma_input}"}
  lorenz: {dataset.interval: "${paper.choices.lorenz_interval}"}
  henon: {}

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

# For `reproduce` with the user's own model or trainer, and with their own dataset.
added:
  method:
    tables: ${paper.table.${point.dataset}}
    grid: {dataset: *datasets}
    set: {<<: *on_unit_range, model: toreesnn}
  dataset:
    tables: added
    grid: {model: [reesnn, toreesnn, esn, lstm, svr, naive, seasonal_naive, ar]}
