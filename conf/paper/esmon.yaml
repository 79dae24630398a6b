about:
  summary: Decomposing a signal online by co-evolution (Koryakin, Otte and Butz, 2022)

signals: &signals [mso, mso_imbalanced, mso_nonstationary]
waves: &waves [1, 2, 4, 6, 8]
curves: &curves [ellipse, eight_curve]
noises: &noises [none, faint, weak, strong]
tenths: &tenths [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0]
table: {mso: 1, mso_imbalanced: 2, mso_nonstationary: 3}

modules: &modules {trainer: coevolution, model.level: false}
baseline:
  fft: {scenario.scored: 300}
  known_frequencies: {model.window: 60}
  ar: {model.lags: 20}  # two for each wave would do
  naive: {}
# By how many of the signal's frequencies a range holds. Two, the paper's, is the model's default.
ranges:
  one: [[0.1, 0.2555], [0.2555, 0.3655], [0.3655, 0.465], [0.465, 0.57], [0.57, 0.685], [0.685, 0.795], [0.795, 0.91], [0.91, 1.1]]
  three: [[0.1, 0.35], [0.1, 0.45], [0.3, 0.55], [0.4, 0.65], [0.5, 0.75], [0.6, 0.9], [0.7, 1.0], [0.8, 1.1]]
noise: {none: 0.0, faint: 1.0e-6, weak: 1.0e-3, strong: 0.05}
module_noise: {none: 0.0, faint: 1.0e-6, weak: 1.0e-3, strong: 1.0e-3}  # as in the paper
variants:
  strong_feedback: {model.feedback_range: 0.01}
  no_margin: {model.margin: 0.0}
  one_by_one: {trainer.one_by_one: true, repeats: 10}
  match_gains: {trainer.match_gains: true}
  match_gains_strong_feedback: {trainer.match_gains: true, model.feedback_range: 0.01}
  mixed: {model.frequencies: [0.2, 0.42, 0.63, 0.85], model.ranges: [[0.26, 0.36], [0.47, 0.57], [0.69, 0.79], [0.91, 1.1]]}

set: {repeats: 100, scenario: synchronize, scenario.scaling: none}

smoke:
  grid: {waves: [2], noise: [none], weight: [0.7], crossover: [0.7], variant: [mixed], covers: [one]}

check:
  metrics: [rmse]
  grid: {dataset: [mso]}
  set: {repeats: 7}

sweeps:
  mso:
    tables: ["${paper.table.${point.dataset}}", 4, 5, 6, precision]
    grid: {dataset: *signals, waves: *waves, model: [esn_modules, sine_modules]}
    set: {<<: *modules, dataset.waves: "${point.waves}"}
    smoke: &brief {set: {trainer.generations: 1, trainer.population: 20}}
    check: {grid: {model: [esn_modules]}}
  baselines:
    tables: ["${paper.table.${point.dataset}}", 4, fourier]
    grid: {dataset: *signals, waves: *waves, model: [fft, known_frequencies, ar, naive]}
    set: {trainer: direct, dataset.waves: "${point.waves}", of_model: "${paper.baseline.${point.model}}"}
    smoke: {grid: {dataset: [mso]}}
    check: {grid: {model: [fft]}}
  lstm:
    tables: 4
    grid: {dataset: [mso], waves: *waves, model: [lstm]}
    set: {trainer: adam, dataset.waves: "${point.waves}", model.lags: 20}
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
  curves:
    tables: 7
    grid: {dataset: *curves, noise: *noises, model: [esn_modules]}
    set:
      <<: *modules
      dataset.noise: ${paper.noise.${point.noise}}
      model.curve_noise: ${paper.module_noise.${point.noise}}
      trainer.off_error: 0.01
      trainer.off_size: 0.005
    smoke: {set: {trainer.generations: 1, model.curve_candidates: 5}}
  curve_baselines:
    tables: 7
    grid: {dataset: *curves, noise: *noises, model: [fft, ar, naive]}
    set: {trainer: direct, dataset.noise: "${paper.noise.${point.noise}}", of_model: "${paper.baseline.${point.model}}"}
    smoke: {grid: {model: [fft]}}
  settings:
    tables: settings
    grid: {model: [esn_modules, sine_modules], weight: *tenths, crossover: *tenths}
    set: {<<: *modules, dataset: mso, repeats: 5, trainer.weight: "${point.weight}", trainer.crossover: "${point.crossover}"}
    quick: {set: {repeats: 1}}
    smoke: *brief
    check: {grid: {model: [sine_modules], weight: [0.7], crossover: [0.7]}}
  precision:
    tables: precision
    grid:
      dataset: [mso, mso_imbalanced]
      variant: [strong_feedback, no_margin, one_by_one, match_gains, match_gains_strong_feedback, mixed]
    set: {<<: *modules, model: esn_modules, repeats: 30, of_variant: "${paper.variants.${point.variant}}"}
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
