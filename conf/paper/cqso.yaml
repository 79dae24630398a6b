about:
  summary: Are recurrent connections necessary? (Abdulkarim and Engelbrecht, 2019)

datasets: &datasets [mackey_glass, internet_traffic, min_temperature, sunspots, logistic, wine, airline, deaths]
scenarios: &scenarios [sliding_1, sliding_2, sliding_3]
table: {mackey_glass: 5, internet_traffic: 6, min_temperature: 7, sunspots: 8, logistic: 9, wine: 10, airline: 11, deaths: 12}

# Table 2. Its input counts, and Table 4, are the datasets' own defaults.
hidden:
  mackey_glass: {fnn: 11, elman: 3, jordan: 6, mrnn: 2, tdnn: 4}
  logistic: {fnn: 6, elman: 13, jordan: 6, mrnn: 10, tdnn: 4}
  airline: {fnn: 3, elman: 3, jordan: 8, mrnn: 3, tdnn: 2}
  wine: {fnn: 13, elman: 4, jordan: 6, mrnn: 3, tdnn: 2}
  deaths: {fnn: 2, elman: 2, jordan: 7, mrnn: 2, tdnn: 2}
  sunspots: {fnn: 4, elman: 3, jordan: 11, mrnn: 5, tdnn: 2}
  internet_traffic: {fnn: 2, elman: 3, jordan: 3, mrnn: 2, tdnn: 2}
  min_temperature: {fnn: 3, elman: 3, jordan: 3, mrnn: 3, tdnn: 3}
delays: {mackey_glass: 1, logistic: 4, airline: 2, wine: 2, deaths: 1, sunspots: 1, internet_traffic: 1, min_temperature: 6}

# The paper does not print its picks from Table 3. Ours for a single series are noise, and over all eight no
# candidate is clearly ahead of the trainer's defaults. So those serve for all.
tuned:
  mackey_glass: &defaults {radius: 0.5, quantum_share: 0.2, group_size: 6}
  internet_traffic: *defaults
  min_temperature: *defaults
  sunspots: *defaults
  logistic: *defaults
  wine: *defaults
  airline: *defaults
  deaths: *defaults

# What the paper leaves open, as we reconstruct it. docs/papers/cqso.md has the evidence.
choices:
  stale_bests: true
  bounded_bests: true
  keep_best: false
  carry_state: true
  scaling: whole_root_n
  split: queues
  rho_of: run
  leader: neighbour
  cloud: cilib
  rescore_bests: all
  scores_start: true
  pso_particles: null

# The answers that the paper's text gives, without the options of CIlib that we infer.
without_cilib: &without_cilib
  bounded_bests: false
  carry_state: false
  split: window
  cloud: uniform
  rescore_bests: false
  scores_start: false

readings:
  reconstructed:
    summary: >-
      The swarms keep only weights within their starting range, and never score their best network again on new data.
      The training and test sets are two queues. Rprop reports its last weights.
  sound:
    summary: The swarms score their bests again on new data, Rprop reports its best weights, and no test row is seen.
    overlay:
      choices: {<<: *without_cilib, stale_bests: false, keep_best: true, scaling: root_n}
      check: {grid: {dataset: [airline]}}
    only: &windowed {sweeps: [fnn, recurrent, baselines, fnn_trainers, fnn_tanh]}
  without_cilib:
    summary: >-
      The reconstruction without the options that we infer from the library CIlib. Weights are not bounded, each window
      is split in time order, the quantum cloud is a uniform ball, and the recurrent state is reset.
    choice: whether the authors used CIlib's options
    overlay: {choices: *without_cilib}
    only: *windowed
  unbounded:
    summary: A swarm's bests may lie anywhere, which is CIlib's default.
    undoes: the bound on the weights
    overlay: {choices: {bounded_bests: false}}
    only: &swarms {sweeps: [fnn, recurrent], trainer: [pso, cqso]}
    most_repeats: 4

  # These change one answer of `without_cilib`, and are to be compared with that reading.
  renewed_bests:
    summary: As without_cilib, but the swarms score their bests again when the window moves.
    undoes: CIlib's options and stale bests
    extends: without_cilib
    overlay: {choices: {stale_bests: false}}
    only: *swarms
    most_repeats: 2
  small_pso:
    summary: As without_cilib, but PSO has the ten particles of one subswarm. That is against the text.
    choice: CIlib's options and the size of PSO's swarm
    extends: without_cilib
    overlay: {choices: {pso_particles: 10}}
    only: {sweeps: [recurrent], trainer: [pso]}
    most_repeats: 4
  best_weights:
    summary: As without_cilib, but Rprop reports its best weights at this position of the window.
    undoes: CIlib's options and Rprop's last weights
    extends: without_cilib
    overlay: {choices: {keep_best: true}}
    only: {sweeps: [recurrent], trainer: [rprop]}
    most_repeats: 4
  mean_of_ratios:
    summary: As without_cilib, but ρ is the mean over the iterations of test over training error, as the text defines it.
    undoes: CIlib's options and ρ as G_E / T_E
    extends: without_cilib
    overlay: {choices: {rho_of: iterations}}
    only: &networks {sweeps: [fnn, recurrent]}
    most_repeats: 2
  causal_scaling:
    summary: As without_cilib, but each window is scaled by its own training rows.
    undoes: CIlib's options and scaling by all rows
    extends: without_cilib
    overlay: {choices: {scaling: root_n}}
    only: *networks
    most_repeats: 2
  split_series:
    summary: As without_cilib, but the window slides over the first 80% of a series, and the rest is always the test.
    undoes: CIlib's options and a test set that moves
    extends: without_cilib
    overlay: {choices: {split: series}}
    only: *networks
    most_repeats: 2
  led_by_context:
    summary: As without_cilib, but CQSO's particles follow the context vector, and their bests are scored again.
    undoes: CIlib's options and von Neumann subswarms
    extends: without_cilib
    overlay: {choices: {leader: context, rescore_bests: true}}
    only: {sweeps: [fnn, recurrent], trainer: [cqso]}
    most_repeats: 2

of_model:
  tdnn: {model.delays: "${paper.delays.${point.dataset}}"}
of_model_and_trainer:
  elman_rprop: &carried {model.carry_state: "${paper.choices.carry_state}"}
  jordan_rprop: *carried
  mrnn_rprop: *carried
of_trainer:
  rprop:
    trainer.keep_best: ${paper.choices.keep_best}
  pso:
    trainer.stale_bests: ${paper.choices.stale_bests}
    trainer.bounded_bests: ${paper.choices.bounded_bests}
    trainer.particles: ${paper.choices.pso_particles}
    trainer.group_size: ${paper.tuned.${point.dataset}.group_size}
  cqso:
    trainer.stale_bests: ${paper.choices.stale_bests}
    trainer.bounded_bests: ${paper.choices.bounded_bests}
    trainer.scores_start: ${paper.choices.scores_start}
    trainer.cloud: ${paper.choices.cloud}
    trainer.leader: ${paper.choices.leader}
    trainer.rescore_bests: ${paper.choices.rescore_bests}
    trainer.group_size: ${paper.tuned.${point.dataset}.group_size}
    trainer.radius: ${paper.tuned.${point.dataset}.radius}
    trainer.quantum_share: ${paper.tuned.${point.dataset}.quantum_share}
sliding: &sliding
  scenario.split: ${paper.choices.split}
  scenario.rho_of: ${paper.choices.rho_of}
  scenario.cmf_scaling: whole_root_n
network: &network
  <<: *sliding
  model.hidden: ${paper.hidden.${point.dataset}.${point.model}}
  of_model: ${oc.select:paper.of_model.${point.model},{}}
  of_trainer: ${paper.of_trainer.${point.trainer}}
  of_both: ${oc.select:paper.of_model_and_trainer.${point.model}_${point.trainer},{}}

# Tuning splits the first window's training cases 70:30, since every later row may be tested. It reads no test error.
# It tunes the swarm that the text describes, without CIlib's options.
split:
  mackey_glass: {cases: 67, validation: 20, test: 409}
  internet_traffic: {cases: 467, validation: 140, test: 1166}
  min_temperature: {cases: 408, validation: 122, test: 3212}
  sunspots: {cases: 48, validation: 14, test: 231}
  logistic: {cases: 24, validation: 7, test: 123}
  wine: {cases: 33, validation: 10, test: 142}
  airline: {cases: 25, validation: 8, test: 107}
  deaths: {cases: 16, validation: 5, test: 44}
tuning: &tuning
  trainer: cqso
  trainer.leader: ${paper.choices.leader}
  trainer.rescore_bests: false
  scenario.scaling: root_n
  model.hidden: ${paper.hidden.${point.dataset}.${point.model}}
# CQSO's settings are judged by the CMF, as its results are: on one window, whose step takes it past the series' end.
of_swarm: &of_swarm
  <<: *tuning
  scenario: sliding_1
  scenario.window: ${paper.split.${point.dataset}.cases}
  scenario.step: 100000
  scenario.iterations: 50
  scenario.train_share: 0.7
  repeats: 10
of_size: &of_size
  <<: *tuning
  trainer.iterations: 50
  scenario: holdout
  scenario.validation: ${paper.split.${point.dataset}.validation}
  scenario.test: ${paper.split.${point.dataset}.test}
  repeats: 5

set: {repeats: 30, scenario.scaling: "${paper.choices.scaling}", scenario.score_scaled: false}

smoke:
  grid: {dataset: [airline], scenario: [sliding_3]}

check:
  metrics: [cmf_train, cmf_test]
  main: [cmf_test of fnn]
  # On airline, seeds move the reconstruction's errors too far for any limit. The sound reading is checked there.
  grid: {dataset: [wine], scenario: [sliding_3]}
  set: {repeats: 6}

sweeps:
  fnn:
    tables: ["${paper.table.${point.dataset}}", 1, 2, 4, agreement, control, tests]
    grid: {dataset: *datasets, scenario: *scenarios, model: [fnn], trainer: [cqso]}
    set: *network
    check: {}
  recurrent:
    tables: ["${paper.table.${point.dataset}}", 2, agreement, control, tests]
    grid: {dataset: *datasets, scenario: *scenarios, model: [elman, jordan, mrnn, tdnn], trainer: [rprop, pso, cqso]}
    set: *network
    check: {}
  baselines:
    tables: ${paper.table.${point.dataset}}
    grid: {dataset: *datasets, scenario: *scenarios, model: [naive, seasonal_naive, ar]}
    set: {<<: *sliding, trainer: direct, repeats: 1}
    check: {set: {repeats: 1}}

  fnn_trainers:
    tables: control
    grid: {dataset: *datasets, scenario: *scenarios, model: [fnn], trainer: [rprop, pso]}
    set: *network
  fnn_tanh:
    tables: control
    grid: {dataset: *datasets, scenario: *scenarios, model: [fnn], trainer: [cqso]}
    set: {<<: *network, model.hidden_activation: scaled_tanh}

  # One setting at a time, with the others at the trainer's defaults.
  radius:
    tables: [3, tuning]
    grid: {dataset: *datasets, model: [fnn, elman], value: [0.2, 0.5, 0.8, 1.0, 2.0]}
    set: {<<: *of_swarm, trainer.radius: "${point.value}"}
    smoke: {grid: {value: [0.5]}}
  quantum_share:
    tables: [3, tuning]
    grid: {dataset: *datasets, model: [fnn, elman], value: [0.1, 0.2, 0.3, 0.4, 0.5]}
    set: {<<: *of_swarm, trainer.quantum_share: "${point.value}"}
    smoke: {grid: {value: [0.2]}}
  group_size:
    tables: [3, tuning]
    grid: {dataset: *datasets, model: [fnn, elman], value: [4, 6, 8, 10, 12]}
    set: {<<: *of_swarm, trainer.group_size: "${point.value}"}
    smoke: {grid: {value: [6]}}
  hidden:
    tables: sizes
    grid: {dataset: *datasets, model: [fnn, elman, jordan, mrnn, tdnn], value: [2, 4, 8]}
    set: {<<: *of_size, model.hidden: "${point.value}"}
    smoke: {grid: {model: [fnn], value: [2]}}
  delays:
    tables: sizes
    grid: {dataset: *datasets, model: [tdnn], value: [1, 2, 4, 6]}
    set: {<<: *of_size, model.delays: "${point.value}"}
    smoke: {grid: {value: [1]}}

# For `reproduce` with the user's own model or trainer, and with their own dataset.
# These always split each window in time order, because a model that reads the series row by row cannot take queues.
added:
  method:
    tables: ${paper.table.${point.dataset}}
    grid: {dataset: *datasets, scenario: *scenarios}
    set: {<<: *sliding, scenario.split: window, model: elman}
  dataset:
    tables: added
    grid: {scenario: *scenarios, model: [fnn, elman, jordan, mrnn, tdnn, naive, seasonal_naive, ar]}
    set: {<<: *sliding, scenario.split: window}
