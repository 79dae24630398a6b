about:
  summary: An exponential-smoothing network with a learned correction (Krichene et al., 2022)

datasets: &datasets [mackey_glass_17, mackey_glass_30, narma, narma_driven, lorenz, henon]
table: {mackey_glass_17: 3, mackey_glass_30: 4, narma: 5, narma_driven: 5, lorenz: 6, henon: 7}

# Table 9. The Elman rivals get the same size, activations and rate as REESNN.
hidden: {mackey_glass_17: 5, mackey_glass_30: 5, narma: 5, narma_driven: 5, lorenz: 4, henon: 4}
rate: {mackey_glass_17: 0.001, mackey_glass_30: 0.001, narma: 0.1, narma_driven: 0.1, lorenz: 0.01, henon: 0.1}
of_model:
  reesnn: {model.hidden: "${paper.hidden.${point.dataset}}"}
  toreesnn: &corrected {model.base.hidden: "${paper.hidden.${point.dataset}}"}
  corrected_elman: *corrected
  elman:
    model.hidden: ${paper.hidden.${point.dataset}}
    model.hidden_activation: sigmoid
    model.output_activation: linear
backprop: &backprop
  set:
    trainer: backprop
    trainer.rate: ${paper.rate.${point.dataset}}
    of_model: ${paper.of_model.${point.model}}
  quick: {set: {trainer.epochs: 300}}
  smoke: {set: {trainer.epochs: 5}}

set: {repeats: 1, scenario: rolling_cv, scenario.scaling: whole_minmax, scenario.score_scaled: true}

smoke:
  grid: {dataset: [henon], readout: [pinv]}
  set: {dataset.length: 600, scenario.folds: 2, scenario.validation: 100, scenario.test: 100}

check:
  metrics: [mse]
  cells: false  # a shortened protocol is not compared with the tables
  grid: {dataset: [mackey_glass_17, mackey_glass_30, narma, lorenz, henon], readout: [pinv]}
  set: {scenario.folds: 2}

sweeps:
  own:
    tables: ["${paper.table.${point.dataset}}", 8, 9, 10]
    grid: {dataset: *datasets, model: [reesnn, toreesnn]}
    <<: *backprop
    check: {set: {trainer.epochs: 200}}
  elman:
    tables: ${paper.table.${point.dataset}}
    grid: {dataset: *datasets, model: [elman, corrected_elman]}
    <<: *backprop
  esn:
    tables: ["${paper.table.${point.dataset}}", 10]
    grid: {dataset: *datasets, readout: [pinv, ridge, lasso, elastic_net, lars, forward, sgd]}
    set: {model: esn, trainer: direct, model.readout: "${point.readout}"}
    check: {}
  lstm:
    tables: ["${paper.table.${point.dataset}}", 10]
    grid: {dataset: *datasets, model: [lstm]}
    set: {trainer: adam}
    quick: {set: {trainer.epochs: 20}}
    smoke: {set: {trainer.epochs: 2}}
  direct:
    tables: ${paper.table.${point.dataset}}
    grid: {dataset: *datasets, model: [pso_esn, svr, ar, naive]}
    set: {trainer: direct}
    check: {grid: {model: [ar, naive]}}

# For `reproduce` with the user's own model or trainer, and with their own dataset.
added:
  method:
    tables: ${paper.table.${point.dataset}}
    grid: {dataset: *datasets}
    set: {model: toreesnn}
  dataset:
    tables: added
    grid: {model: [reesnn, toreesnn, esn, lstm, svr, naive, seasonal_naive, ar]}
