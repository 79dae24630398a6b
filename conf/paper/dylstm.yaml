about:
  summary: An LSTM that grows and prunes itself by Cao's order (Sanchez Narvaez et al., 2023)

# What the paper leaves open, as we reconstruct it. docs/papers/dylstm.md has the evidence.
choices:
  initial_weights: keras
  lags: 15
  hold_out: false
  order_norm: euclidean
  scaling: whole_minmax
  score_scaled: true
  skipped_rows: 15
  fresh_adam: true
  short_epochs: 50
  most_units: 2
  most_prunings: 2
# The fixed LSTMs that are trained beside the vanilla twin. The stand-ins get none, since no claim rests on them.
controls: [twice]

readings:
  reconstructed:
    summary: >-
      Seven of its 14 series, Keras' initial weights, a fresh Adam after each change of topology, and a short step
      of 50 epochs.
  sound:
    summary: >-
      On series 1 to 7. Past rows set the scale, every row is scored, and unseen rows judge a topology.
      A further twin gets the same updates and the same restarts of Adam.
    overlay:
      choices:
        scaling: minmax
        score_scaled: false
        skipped_rows: 0
        hold_out: true
        # The reconstruction's 50 epochs and two units were chosen on published values. These follow the text.
        short_epochs: 10
        most_units: 3
      controls: [equal]
      sweeps: &on_known_series
        dynamic:
          grid: {series: &known ["1", "2", "3", "4", "5", "6", "7"]}
          check: {grid: {series: ["1", "3", "5", "6"]}}  # the OWA of fewer series is too unsteady for a limit
        baselines: {grid: {series: *known}}
  fresh_adam_long_step:
    summary: On series 1 to 7. A phase may add three units, as the text says.
    choice: how many units a phase may add
    overlay: {choices: {most_units: 3}, controls: [equal], sweeps: *on_known_series}
    most_repeats: 1
  fresh_adam:
    summary: On series 1 to 7, with three units. Adam starts afresh, but the short step has 10 epochs.
    choice: the length of the short step
    extends: fresh_adam_long_step
    overlay: {choices: {short_epochs: 10}}
    most_repeats: 1
  long_step:
    summary: On series 1 to 7, with three units. The short step has 50 epochs, but Adam keeps its state.
    choice: whether Adam starts afresh
    extends: fresh_adam_long_step
    overlay: {choices: {fresh_adam: false}}
    most_repeats: 1
  kept_adam_short_step:
    summary: On series 1 to 7, with three units. Adam keeps its state, and the short step has 10 epochs.
    choice: a fresh Adam and the long step together
    overlay:
      choices: {most_units: 3, fresh_adam: false, short_epochs: 10}
      controls: [equal]
      sweeps: *on_known_series
  torch_weights:
    summary: For M2 to M5 on series 1, 4 and 5. The networks start from PyTorch's weights.
    undoes: Keras' weights
    overlay: {choices: {initial_weights: torch}, controls: []}
    only: &shown_by_phase {sweeps: [dynamic], series: ["1", "4", "5"], architecture: [M2, M3, M4, M5]}
    most_repeats: 1
  held_out:
    summary: For M2 to M5 on series 1, 4 and 5. The rows that judge a topology are kept out of training.
    undoes: training on the newest rows
    overlay: {choices: {hold_out: true}, controls: []}
    only: *shown_by_phase
    most_repeats: 1
  maximum_norm:
    summary: For M2 to M5 on series 1, 4 and 5. Cao's method uses the maximum norm, as Cao did.
    undoes: the Euclidean norm
    overlay: {choices: {order_norm: maximum}, controls: []}
    only: *shown_by_phase
    most_repeats: 1
  all_rows_scored:
    summary: For M2 to M5 on series 1, 4 and 5. A part's first rows are scored too.
    undoes: skipped rows
    overlay: {choices: {skipped_rows: 0}, controls: []}
    only: *shown_by_phase
    most_repeats: 1

# The paper names no series. We have identified the first seven, whose file ends after 999 of about 1,006 values.
# The others are stand-ins of about the paper's lengths. The tables that show one series alone are listed with it.
series:
  "1": {id: D1, length: 999, identified: true, tables: [2, 3, 4, 5]}
  "2": {id: D2, length: 999, identified: true}
  "3": {id: D7, length: 999, identified: true}
  "4": {id: D31, length: 999, identified: true, tables: [11, 12]}
  "5": {id: D36, length: 999, identified: true, tables: [10]}
  "6": {id: D44, length: 999, identified: true}
  "7": {id: D66, length: 999, identified: true}
  "8": {id: D1634, length: 1000, controls: []}
  "9": {id: D2041, length: 1000, controls: []}
  "10": {id: D3595, length: 1000, controls: []}
  "11": {id: D1605, length: 4310, controls: [], tables: [8, 9]}
  "12": {id: D1606, length: 4310, controls: []}
  "13": {id: D1607, length: 4310, controls: []}
  "14": {id: D1614, length: 4310, controls: []}
numbers: &numbers ["1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12", "13", "14"]
# The paper's parts are a tenth each, counted from the end of the whole series.
cuts: {"999": [106, 206, 306, 406, 506, 606, 706, 806, 906]}
layers: {M1: [64, 32], M2: [32, 16], M3: [24, 12], M4: [18, 6], M5: [9, 5]}
tables: &tables [1, 6, 7, summary, controls, "${oc.select:paper.series.${point.series}.tables,[]}"]

set:
  dataset: m4_daily
  of_series:
    dataset.id: ${paper.series.${point.series}.id}
    dataset.length: ${paper.series.${point.series}.length}
    dataset.excerpt: ${oc.select:paper.series.${point.series}.identified,false}
    scenario.cuts: ${oc.select:paper.cuts.${paper.series.${point.series}.length},null}
    scenario.skipped_rows: ${paper.choices.skipped_rows}
  scenario: phases
  scenario.scaling: ${paper.choices.scaling}
  scenario.score_scaled: ${paper.choices.score_scaled}

smoke:
  grid: {series: ["1"], architecture: [M5]}
  set: {dataset: mackey_glass, of_series: {}}  # needs no download

check:
  # The LSTMs' MSE moves too much between seeds for a limit. Their OWA against the twin has one.
  metrics: [mse, owa, phase_rate, phase_zeros, phase_updates]
  main: [owa of dynamic]
  grid: {series: ["1", "5"], architecture: [M5]}

sweeps:
  dynamic:
    tables: *tables
    grid: {series: *numbers, architecture: [M1, M2, M3, M4, M5]}
    set:
      repeats: 3
      model: lstm
      model.layers: ${paper.layers.${point.architecture}}
      model.lags: ${paper.choices.lags}
      model.initial_weights: ${paper.choices.initial_weights}
      trainer: grow_prune
      trainer.hold_out: ${paper.choices.hold_out}
      trainer.order_norm: ${paper.choices.order_norm}
      trainer.fresh_adam: ${paper.choices.fresh_adam}
      trainer.short_epochs: ${paper.choices.short_epochs}
      trainer.most_units: ${paper.choices.most_units}
      trainer.controls: ${oc.select:paper.series.${point.series}.controls,${paper.controls}}
      trainer.most_prunings: ${paper.choices.most_prunings}
    quick: {set: {repeats: 1}}
    smoke: {set: {trainer.epochs: 2, trainer.short_epochs: 1, trainer.tuning_epochs: 2, trainer.most_rounds: 2}}
    check: {set: {repeats: 5, trainer.epochs: 20, trainer.short_epochs: 10}}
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
