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

# The paper does not print its choices from Table 3. These are what the tuning sweeps below pick.
tuned:
  mackey_glass: {radius: 0.2, quantum_share: 0.4, group_size: 4}
  internet_traffic: {radius: 0.2, quantum_share: 0.3, group_size: 4}
  min_temperature: {radius: 0.2, quantum_share: 0.5, group_size: 10}
  sunspots: {radius: 0.2, quantum_share: 0.3, group_size: 8}
  logistic: {radius: 1.0, quantum_share: 0.1, group_size: 10}
  wine: {radius: 0.8, quantum_share: 0.5, group_size: 12}
  airline: {radius: 0.2, quantum_share: 0.3, group_size: 12}
  deaths: {radius: 0.2, quantum_share: 0.1, group_size: 10}

of_model:
  tdnn: {model.delays: "${paper.delays.${point.dataset}}"}
of_trainer:
  rprop: {}
  pso:
    trainer.group_size: ${paper.tuned.${point.dataset}.group_size}
  cqso:
    trainer.group_size: ${paper.tuned.${point.dataset}.group_size}
    trainer.radius: ${paper.tuned.${point.dataset}.radius}
    trainer.quantum_share: ${paper.tuned.${point.dataset}.quantum_share}
network: &network
  model.hidden: ${paper.hidden.${point.dataset}.${point.model}}
  of_model: ${oc.select:paper.of_model.${point.model},{}}
  of_trainer: ${paper.of_trainer.${point.trainer}}

# Tuning splits the first window's training cases 70:30: every later row may be tested. It reads no test error.
split:
  mackey_glass: {validation: 20, test: 409}
  internet_traffic: {validation: 140, test: 1166}
  min_temperature: {validation: 122, test: 3212}
  sunspots: {validation: 14, test: 231}
  logistic: {validation: 7, test: 123}
  wine: {validation: 10, test: 142}
  airline: {validation: 8, test: 107}
  deaths: {validation: 5, test: 44}
tuning: &tuning
  trainer: cqso
  trainer.iterations: 50
  scenario: holdout
  scenario.validation: ${paper.split.${point.dataset}.validation}
  scenario.test: ${paper.split.${point.dataset}.test}
  repeats: 5
  model.hidden: ${paper.hidden.${point.dataset}.${point.model}}

set: {repeats: 30, scenario.scaling: whole_root_n, scenario.score_scaled: true}

smoke:
  grid: {dataset: [airline], scenario: [sliding_3]}

check:
  metrics: [cmf_train, cmf_test]
  grid: {dataset: [logistic, wine, airline, deaths]}
  set: {repeats: 3}

sweeps:
  fnn:
    tables: ["${paper.table.${point.dataset}}", 1, 2, 4, control, tests]
    grid: {dataset: *datasets, scenario: *scenarios, model: [fnn], trainer: [cqso]}
    set: *network
    check: {}
  recurrent:
    tables: ["${paper.table.${point.dataset}}", 2, control, tests]
    grid: {dataset: *datasets, scenario: *scenarios, model: [elman, jordan, mrnn, tdnn], trainer: [rprop, pso, cqso]}
    set: *network
    check: {}
  baselines:
    tables: ${paper.table.${point.dataset}}
    grid: {dataset: *datasets, scenario: *scenarios, model: [naive, seasonal_naive, ar]}
    set: {trainer: direct, repeats: 1}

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
    set: {<<: *tuning, trainer.radius: "${point.value}"}
    smoke: {grid: {value: [0.5]}}
  quantum_share:
    tables: [3, tuning]
    grid: {dataset: *datasets, model: [fnn, elman], value: [0.1, 0.2, 0.3, 0.4, 0.5]}
    set: {<<: *tuning, trainer.quantum_share: "${point.value}"}
    smoke: {grid: {value: [0.2]}}
  group_size:
    tables: [3, tuning]
    grid: {dataset: *datasets, model: [fnn, elman], value: [4, 6, 8, 10, 12]}
    set: {<<: *tuning, trainer.group_size: "${point.value}"}
    smoke: {grid: {value: [6]}}
  hidden:
    tables: sizes
    grid: {dataset: *datasets, model: [fnn, elman, jordan, mrnn, tdnn], value: [2, 4, 8]}
    set: {<<: *tuning, model.hidden: "${point.value}"}
    smoke: {grid: {model: [fnn], value: [2]}}
  delays:
    tables: sizes
    grid: {dataset: *datasets, model: [tdnn], value: [1, 2, 4, 6]}
    set: {<<: *tuning, model.delays: "${point.value}"}
    smoke: {grid: {value: [1]}}

# For `reproduce` with the user's own model or trainer, and with their own dataset.
added:
  method:
    tables: ${paper.table.${point.dataset}}
    grid: {dataset: *datasets, scenario: *scenarios}
    set: {model: elman}
  dataset:
    tables: added
    grid: {scenario: *scenarios, model: [fnn, elman, jordan, mrnn, tdnn, naive, seasonal_naive, ar]}
