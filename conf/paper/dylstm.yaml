about:
  summary: An LSTM that grows and prunes itself by Cao's order (Sanchez Narvaez et al., 2023)

readings:
  reconstructed:
    summary: Our first guesses at what the paper leaves open, on stand-ins for its series. They are no reconstruction yet.

# The paper names no series. These have its lengths; the tables that show one alone are listed with it.
series:
  "1": {id: D1, length: 1000, tables: [2, 3, 4, 5]}
  "2": {id: D2, length: 1000}
  "3": {id: D6, length: 1000}
  "4": {id: D130, length: 1000, tables: [11, 12]}
  "5": {id: D131, length: 1000, tables: [10]}
  "6": {id: D145, length: 1000}
  "7": {id: D1604, length: 1000}
  "8": {id: D1634, length: 1000}
  "9": {id: D2041, length: 1000}
  "10": {id: D3595, length: 1000}
  "11": {id: D1605, length: 4310, tables: [8, 9]}
  "12": {id: D1606, length: 4310}
  "13": {id: D1607, length: 4310}
  "14": {id: D1614, length: 4310}
numbers: &numbers ["1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12", "13", "14"]
layers: {M1: [64, 32], M2: [32, 16], M3: [24, 12], M4: [18, 6], M5: [9, 5]}
tables: &tables [1, 6, 7, summary, controls, "${oc.select:paper.series.${point.series}.tables,[]}"]

set:
  dataset: m4_daily
  of_series:
    dataset.id: ${paper.series.${point.series}.id}
    dataset.length: ${paper.series.${point.series}.length}
  scenario: phases
  scenario.scaling: whole_minmax
  scenario.score_scaled: true

smoke:
  grid: {series: ["1"], architecture: [M5]}
  set: {dataset: logistic, of_series: {}}  # needs no download

check:
  # The LSTMs' MSE moves too much between seeds for a limit. Their OWA against the twin has one.
  metrics: [mse, owa, phase_rate, phase_zeros, phase_updates]
  grid: {series: ["1", "3", "5"], architecture: [M5]}

sweeps:
  dynamic:
    tables: *tables
    grid: {series: *numbers, architecture: [M1, M2, M3, M4, M5]}
    set: {model: lstm, model.layers: "${paper.layers.${point.architecture}}", trainer: grow_prune, repeats: 3}
    quick: {set: {repeats: 1}}
    smoke: {set: {trainer.epochs: 2, trainer.short_epochs: 1, trainer.tuning_epochs: 2, trainer.most_rounds: 2}}
    check: {set: {repeats: 7}}
  baselines:
    tables: *tables
    grid: {series: *numbers, model: [naive, ar]}
    set: {trainer: direct, repeats: 1}
    check: {}

# For `reproduce` with the user's own model or trainer, and with their own dataset.
added:
  method:
    tables: controls
    grid: {series: *numbers}
    set: {model: lstm, repeats: 3}
  dataset:
    tables: added
    grid: {method: [dynamic, naive, ar]}
    set: {of_series: {}, of_method: "${paper.added.methods.${point.method}}", repeats: 3}
  methods: {dynamic: {model: lstm, trainer: grow_prune}, naive: {model: naive}, ar: {model: ar}}
