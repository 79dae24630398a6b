about:
  summary: Genetic search over the widths of a stacked LSTM (Cai et al.)

# What the paper leaves open, as we reconstruct it. docs/papers/ga_lstm.md has the evidence.
choices:
  protocol: in_sample
  initial_weights: keras
  price: last
  newest_first: true

readings:
  reconstructed:
    summary: Each network is scored in sample, on the very rows that it was trained on, and the data is not standardised.
  sound:
    summary: >-
      Two layers on standardised data, with Table 1's splits in time order.
      Each network is trained three times, until its validation error stops falling.
    overlay:
      choices: {protocol: unseen}
      # These were fixed from costs alone, before any error of this training was seen.
      # A stride of 11 shares no factor with a day or a week, so the windows still end at every time of day.
      of:
        electricity: {stride: 11, patience: 8, unseen_epochs: 50}
        sp500: {stride: 1, patience: 20, unseen_epochs: 400}
        traffic: {stride: 11, patience: 8, unseen_epochs: 90}
        walmart: {stride: 1, patience: 100, unseen_epochs: 1000}
      trainers: {unseen: {trainer.patience: "${paper.of.${point.dataset}.patience}"}}
      sweeps:
        two:
          set: {repeats: 3}
          # Walmart has too few rows to validate on for an error that is steady between seeds.
          check: {grid: {dataset: [traffic], widths: [1-1]}, set: {repeats: 3}}
        three: &none {grid: {dataset: []}}  # left out for its cost
        # These are out of sample under every reading.
        standardised: *none
        standardised_baselines: *none
        search: *none
  torch_weights:
    summary: The two-layer networks of width 2θ or less start from PyTorch's weights.
    undoes: Keras' weights
    overlay: {choices: {initial_weights: torch}}
    only: {sweeps: [two], widths: &narrow [1-1, 1-2, 2-1, 2-2]}
    most_repeats: 1
  mean_price:
    summary: Those networks see the mean price of each half hour.
    undoes: the last price
    overlay: {choices: {price: mean}}
    only: {sweeps: [two], dataset: [electricity], widths: *narrow}
    most_repeats: 1
  oldest_first:
    summary: The two-layer networks see the S&P 500 in time order.
    undoes: the reversed S&P 500
    overlay: {choices: {newest_first: false}}
    only: {sweeps: [two], dataset: [sp500]}
    most_repeats: 1

datasets: &datasets [sp500, walmart, traffic, electricity]
# Each width is a multiple of the dataset's theta. With three layers, none is wider than the last.
two: &two [1-1, 1-2, 1-4, 1-8, 2-1, 2-2, 2-4, 2-8, 4-1, 4-2, 4-4, 4-8, 8-1, 8-2, 8-4, 8-8]
three: &three [
  1-1-1, 1-1-2, 1-1-4, 1-1-8, 1-2-2, 1-2-4, 1-2-8, 1-4-4, 1-4-8, 1-8-8, 2-1-2, 2-1-4, 2-1-8, 2-2-2, 2-2-4,
  2-2-8, 2-4-4, 2-4-8, 2-8-8, 4-1-4, 4-1-8, 4-2-4, 4-2-8, 4-4-4, 4-4-8, 4-8-8, 8-1-8, 8-2-8, 8-4-8, 8-8-8]

# Table 1. In sample, the rows are those that it calls testing.
# `brief` is a quarter of the epochs, and `unseen_epochs` give at least 1,000 updates in batches of 64.
of:
  electricity:
    {two: 2, three: 3, theta: 32, rate: 0.001, epochs: 120, brief: 30, unseen_epochs: 2, stride: 1,
     data: {dataset.price: "${paper.choices.price}"}, unseen_data: {}}
  sp500:
    {two: 4, three: 5, theta: 4, rate: 0.1, epochs: 200, brief: 50, unseen_epochs: 17, stride: 1,
     data: {dataset.newest_first: "${paper.choices.newest_first}", scenario.rows: 678}, unseen_data: {}}
  traffic:
    {two: 6, three: 7, theta: 64, rate: 0.001, epochs: 20, brief: 5, unseen_epochs: 2, stride: 1,
     data: &percent {dataset.percent_of_range: true}, unseen_data: *percent}
  walmart:
    {two: 8, three: 9, theta: 16, rate: 0.0001, epochs: 1000, brief: 250, unseen_epochs: 1000, stride: 1,
     data: {<<: *percent, scenario.rows: 143}, unseen_data: *percent}

# How the rows are used. Standardising undoes `percent_of_range`, which then only sets the unit of the errors.
scenarios:
  in_sample:
    scenario: in_sample
    scenario.scaling: none
  unseen: &unseen
    scenario: holdout
    scenario.scaling: standard
data:
  in_sample: ${paper.of.${point.dataset}.data}
  unseen: &unseen_data ${paper.of.${point.dataset}.unseen_data}
trainers:
  in_sample:
    trainer.epochs: ${paper.of.${point.dataset}.epochs}
    trainer.rate: ${paper.of.${point.dataset}.rate}
    trainer.batch: 128
    trainer.keep_best: false
  unseen: &to_validate_best
    trainer.epochs: ${paper.of.${point.dataset}.unseen_epochs}
    trainer.rate: 0.001
    trainer.batch: 64
    trainer.keep_best: true
briefly:
  in_sample: {trainer.epochs: "${paper.of.${point.dataset}.brief}"}
  unseen: {}

training: &training
  model: lstm
  model.initial_weights: ${paper.choices.initial_weights}
  trainer: adam
  trainer.stride: ${paper.of.${point.dataset}.stride}
  of_trainer: ${paper.trainers.${paper.choices.protocol}}
network: &network
  <<: *training
  model.layers: ${multiples:${point.widths},${paper.of.${point.dataset}.theta}}
budgets: &budgets
  quick: {set: {repeats: 1, of_budget: "${paper.briefly.${paper.choices.protocol}}"}}
  smoke: {set: {repeats: 1, trainer.epochs: 1}}
out_of_sample: &out_of_sample {of_scenario: *unseen, of_data: *unseen_data}

set:
  repeats: 10
  of_scenario: ${paper.scenarios.${paper.choices.protocol}}
  of_data: ${paper.data.${paper.choices.protocol}}

smoke:
  grid: {dataset: [sp500], widths: [1-2]}
  set: {dataset: airline, of_data: {}}  # needs no download

check:
  metrics: [mse, trainings]
  main: [mse of two]
  set: {repeats: 3}

sweeps:
  two:
    tables: ["${paper.of.${point.dataset}.two}", 1, ranks]
    grid: {dataset: *datasets, widths: *two}
    set: *network
    <<: *budgets
    check: {grid: {dataset: [walmart], widths: [1-1, 1-2]}, set: {repeats: 1}}
  three:
    tables: ["${paper.of.${point.dataset}.three}", ranks]
    grid: {dataset: *datasets, widths: *three}
    set: *network
    <<: *budgets
    smoke: {grid: {widths: [1-1-2]}, set: {repeats: 1, trainer.epochs: 1}}
  baselines:
    tables: ["${paper.of.${point.dataset}.two}", "${paper.of.${point.dataset}.three}"]
    grid: &baselines {dataset: *datasets, model: [naive, seasonal_naive, ar]}
    set: {trainer: direct, repeats: 1, scenario.scaling: standard}
    check: {grid: {dataset: *datasets, model: [seasonal_naive]}, set: {repeats: 1}}
  standardised:
    tables: standardised
    grid: {dataset: *datasets, widths: *two}
    set: {<<: [*out_of_sample, *network], of_trainer: *to_validate_best}
    quick: {set: {repeats: 1}}
    smoke: {set: {repeats: 1, trainer.epochs: 1}}
  standardised_baselines:
    tables: [1, standardised]
    grid: *baselines
    set: {<<: *out_of_sample, trainer: direct, repeats: 1}
  # Where networks do learn. They have 4 to 32 units, since the grids' widths would take a day.
  search:
    tables: search
    grid: {dataset: [electricity, traffic]}
    set:
      <<: [*out_of_sample, *training]
      of_trainer: *to_validate_best
      trainer: genetic
      trainer.narrowest: 4
      trainer.against_random: true
    quick: {set: {repeats: 3}}
    smoke: {set: {repeats: 2, trainer.epochs: 1, trainer.population: 4, trainer.generations: 1}}
    check:  # no constant forecast comes within the limit of these small networks
      grid: {dataset: [traffic]}
      set:
        repeats: 7
        trainer.narrowest: 1
        trainer.stride: 23
        trainer.epochs: 3
        trainer.batch: 128
        trainer.rate: 0.03
        trainer.keep_best: false
        trainer.against_random: false
        # A busier search, whose number of trainings is steady enough to show whether it breeds at all.
        trainer.population: 12
        trainer.generations: 10
        trainer.mutation: 0.6

# For `reproduce` with the user's own model or trainer, and with their own dataset.
added:
  method:
    tables: ["${paper.of.${point.dataset}.two}", "${paper.of.${point.dataset}.three}"]
    grid: {dataset: *datasets}
    set: {model: lstm, scenario.scaling: standard}
  dataset:
    tables: added
    grid: {method: [search, naive, ar]}
    set: {of_scenario: *unseen, of_data: {}, of_method: "${paper.added.methods.${point.method}}"}
  methods: {search: {model: lstm, trainer: genetic}, naive: {model: naive}, ar: {model: ar}}
