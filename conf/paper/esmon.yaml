about:
  summary: Decomposing a signal online by co-evolution (Koryakin, Otte and Butz, 2022)

# What the paper leaves open. docs/papers/esmon.md gives the reason for each answer.
choices:
  feedback_range: 0.01  # of the waves' networks, as in the authors' program
  finer_feedback_range: 1.0e-4  # a hundredth of that
  margin: 1.0e-4  # as their stored modules have it
  bound_outputs: true
  curve_style: slow
  sort_on_curves: false
  snap_on_curves: 0.01

readings:
  reconstructed:
    summary: The waves' networks have the settings of the authors' program. The curves' networks are our own.
  sound:
    summary: The waves' networks are as exact as we can make them, and keep strictly to their ranges.
    overlay:
      choices: {feedback_range: 1.0e-6, finer_feedback_range: 1.0e-8, margin: 0.0}
      # On balanced signals, these modules' error varies a hundredfold with the seed.
      sweeps: {mso: {check: {grid: {dataset: [mso_imbalanced], waves: [4, 6]}}}}
    only: {sweeps: [mso, precision], model: [esn_modules]}
  unbounded:
    summary: On waves, only the first draw keeps a module's output in range. Five runs a cell.
    undoes: equation (11) for children
    overlay: {choices: {bound_outputs: false}}
    only: {sweeps: [mso, precision], model: [esn_modules], variant: [finer_modules]}
    most_repeats: 5
  authors_curve_modules:
    summary: The curves' networks are bred with the settings of the authors' own. Ten runs a cell.
    choice: the networks for curves
    overlay: {choices: {curve_style: authors}}
    only: &on_curves {sweeps: [curves]}
    most_repeats: 10
  sorted_curves:
    summary: Populations are sorted on curves too, as the prose has it. Ten runs a cell.
    choice: whether populations are sorted on curves
    overlay: {choices: {sort_on_curves: true}}
    only: *on_curves
    most_repeats: 10
  free_gains:
    summary: On curves, a gain near 0 or 1 stays as it is. Ten runs a cell.
    undoes: snapped gains on curves
    overlay: {choices: {snap_on_curves: 0.0}}
    only: *on_curves
    most_repeats: 10

signals: &signals [mso, mso_imbalanced, mso_nonstationary]
waves: &waves [1, 2, 4, 6, 8]
curves: &curves [ellipse, eight_curve]
noises: &noises [none, faint, weak, strong]
tenths: &tenths [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0]
crossovers: &crossovers [0.1, 0.4, 0.7, 1.0]
table: {mso: 1, mso_imbalanced: 2, mso_nonstationary: 3}

modules: &modules {trainer: coevolution, model.level: false}
chosen:
  esn_modules: &chosen
    model.feedback_range: ${paper.choices.feedback_range}
    model.margin: ${paper.choices.margin}
    trainer.bound_outputs: ${paper.choices.bound_outputs}
  sine_modules: {}
# Sweeps that study the search itself take modules that do not limit it, under every reading.
exact:
  esn_modules: &exact {model.feedback_range: 1.0e-6, model.margin: 0.0}
  sine_modules: {}
baseline:
  fft: {scenario.scored: 300}
  known_frequencies: {model.window: 60}
  ar: {model.lags: 20}  # two for each wave would do
  naive: {}
# By how many of the signal's frequencies a range holds. Two, the paper's, is the model's default.
ranges:
  one: [[0.1, 0.2555], [0.2555, 0.3655], [0.3655, 0.465], [0.465, 0.57], [0.57, 0.685], [0.685, 0.795], [0.795, 0.91], [0.91, 1.1]]
  three: [[0.1, 0.35], [0.1, 0.45], [0.3, 0.55], [0.4, 0.65], [0.5, 0.75], [0.6, 0.9], [0.7, 1.0], [0.8, 1.1]]
# The frequencies in each signal.
frequencies:
  mso1: [0.2]
  mso2: [0.2, 0.311]
  mso4: [0.2, 0.311, 0.42, 0.51]
  mso6: [0.2, 0.311, 0.42, 0.51, 0.63, 0.74]
  mso8: [0.2, 0.311, 0.42, 0.51, 0.63, 0.74, 0.85, 0.97]
# The four modules of each kind that MSO4 needs.
relevant:
  esn_modules: {model.frequencies: "${paper.frequencies.mso4}"}
  sine_modules: {model.ranges: [[0.1, 0.35], [0.3, 0.45], [0.4, 0.55], [0.5, 0.65]]}
noise: {none: 0.0, faint: 1.0e-6, weak: 1.0e-3, strong: 0.05}
module_noise: {none: 0.0, faint: 1.0e-6, weak: 1.0e-3, strong: 1.0e-3}  # as in the paper
variants:
  finer_modules: {model.feedback_range: "${paper.choices.finer_feedback_range}"}
  match_gains: {trainer.match_gains: true}
  mixed: {model.frequencies: [0.2, 0.42, 0.63, 0.85], model.ranges: [[0.26, 0.36], [0.47, 0.57], [0.69, 0.79], [0.91, 1.1]]}

set: {repeats: 100, scenario: synchronize, scenario.scaling: none}

smoke:
  grid: {waves: [2], noise: [none], weight: [0.7], crossover: [0.7], variant: [mixed], covers: [one], one_by_one: [false]}

check:
  metrics: [rmse]
  main: [rmse of mso]
  grid: {dataset: [mso], waves: [1, 2]}
  set: {repeats: 7}

sweeps:
  mso:
    tables: ["${paper.table.${point.dataset}}", 4, 5, 6, precision]
    grid: {dataset: *signals, waves: *waves, model: [esn_modules, sine_modules]}
    set: {<<: *modules, dataset.waves: "${point.waves}", of_model: "${paper.chosen.${point.model}}"}
    smoke: &brief {set: {trainer.generations: 1, trainer.population: 20}}
    check: {grid: {model: [esn_modules]}}
  baselines:
    tables: ["${paper.table.${point.dataset}}", 4, fourier]
    grid: {dataset: *signals, waves: *waves, model: [fft, known_frequencies, ar, naive]}
    set: {trainer: direct, dataset.waves: "${point.waves}", of_model: "${paper.baseline.${point.model}}"}
    smoke: {grid: {dataset: [mso]}}
    check: {grid: {model: [fft], waves: [4, 8]}}
  known_fft:
    tables: ["${paper.table.${point.dataset}}", 4, fourier]
    grid: {dataset: *signals, waves: *waves}
    set:
      model: fft
      model.frequencies: ${oc.select:paper.frequencies.mso${point.waves}}
      trainer: direct
      dataset.waves: ${point.waves}
      scenario.scored: 300
    smoke: {grid: {dataset: [mso]}}
    check: {grid: {waves: [4, 8]}}
  lstm:
    tables: 4
    grid: {dataset: [mso], waves: *waves, model: [lstm]}
    set: {trainer: adam, dataset.waves: "${point.waves}", model.lags: 20, repeats: 10}
    smoke: {set: {trainer.epochs: 2}}
  overlap:
    tables: 6
    grid: {waves: *waves, covers: [one, three]}
    set:
      <<: *modules
      dataset: mso
      dataset.waves: ${point.waves}
      model: sine_modules
      model.ranges: ${paper.ranges.${point.covers}}
    smoke: *brief
    check: {grid: {covers: [one], waves: [1]}}
  curves:
    tables: 7
    grid: {dataset: *curves, noise: *noises, model: [esn_modules]}
    set:
      <<: *modules
      dataset.noise: ${paper.noise.${point.noise}}
      model.curve_noise: ${paper.module_noise.${point.noise}}
      model.curve_style: ${paper.choices.curve_style}
      trainer.sort: ${paper.choices.sort_on_curves}
      trainer.snap: ${paper.choices.snap_on_curves}
    smoke: {set: {trainer.generations: 1, model.curve_candidates: 5}}
    check: {grid: {dataset: *curves, noise: [strong]}, set: {repeats: 11, model.curve_candidates: 300}}
  curve_baselines:
    tables: 7
    grid: {dataset: *curves, noise: *noises, model: [fft, ar, naive]}
    set: {trainer: direct, dataset.noise: "${paper.noise.${point.noise}}", of_model: "${paper.baseline.${point.model}}"}
    smoke: {grid: {model: [fft]}}
  # Figure 5. The ensemble has all eight modules, so 7, 4 or none of them are irrelevant.
  settings:
    tables: settings
    grid: {waves: [1, 4, 8], model: [esn_modules, sine_modules], weight: *tenths, crossover: *crossovers}
    set: &of_figure_5
      <<: *modules
      dataset: mso
      dataset.waves: ${point.waves}
      repeats: 5
      of_model: ${paper.exact.${point.model}}
      trainer.weight: ${point.weight}
      trainer.crossover: ${point.crossover}
    quick: {set: {repeats: 1}}
    smoke: &one_point {<<: *brief, grid: {waves: [4]}}
  # The same on MSO4 with its four modules alone, which tells the effect of irrelevant modules from that of the signal.
  relevant_only:
    tables: settings
    grid: {waves: [4], model: [esn_modules, sine_modules], weight: *tenths, crossover: *crossovers}
    set: {<<: *of_figure_5, of_modules: "${paper.relevant.${point.model}}"}
    quick: {set: {repeats: 1}}
    smoke: *one_point
  precision:
    tables: precision
    grid: {dataset: [mso, mso_imbalanced], variant: [finer_modules, match_gains, mixed]}
    set: {<<: [*modules, *chosen], model: esn_modules, repeats: 10, of_variant: "${paper.variants.${point.variant}}"}
    smoke: *brief
  order:
    tables: order
    grid: {one_by_one: [false, true]}
    set:
      <<: [*modules, *exact]
      dataset: mso_imbalanced
      dataset.waves: 2
      model: esn_modules
      repeats: 10
      trainer.one_by_one: ${point.one_by_one}
    smoke: *brief

# For `reproduce` with the user's own model or trainer, and with their own dataset.
added:
  method:
    tables: ${paper.table.${point.dataset}}
    grid: {dataset: *signals, waves: *waves}
    set: {model: sine_modules, dataset.waves: "${point.waves}"}
  dataset:
    tables: added
    grid: {model: [esn_modules, sine_modules, fft, naive, ar]}
    set: {scenario.scaling: amplitude}
