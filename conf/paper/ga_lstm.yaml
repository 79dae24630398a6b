about:
  summary: Genetic search over the widths of a stacked LSTM (Cai et al.)

readings:
  reconstructed:
    summary: Our first guesses at what the paper leaves open, scored on unseen rows. They are no reconstruction yet.

datasets: &datasets [sp500, walmart, traffic, electricity]
# Each width is a multiple of the dataset's theta. With three layers, none is wider than the last.
two: &two [1-1, 1-2, 1-4, 1-8, 2-1, 2-2, 2-4, 2-8, 4-1, 4-2, 4-4, 4-8, 8-1, 8-2, 8-4, 8-8]
three: &three [
  1-1-1, 1-1-2, 1-1-4, 1-1-8, 1-2-2, 1-2-4, 1-2-8, 1-4-4, 1-4-8, 1-8-8, 2-1-2, 2-1-4, 2-1-8, 2-2-2, 2-2-4,
  2-2-8, 2-4-4, 2-4-8, 2-8-8, 4-1-4, 4-1-8, 4-2-4, 4-2-8, 4-4-4, 4-4-8, 4-8-8, 8-1-8, 8-2-8, 8-4-8, 8-8-8]

# Table 1, and our strides and units. `brief` is a quarter of the epochs.
of:
  electricity: {two: 2, three: 3, theta: 32, rate: 0.001, epochs: 120, brief: 30, stride: 47, data: {}}
  sp500: {two: 4, three: 5, theta: 4, rate: 0.1, epochs: 200, brief: 50, stride: 14, data: {}}
  traffic: {two: 6, three: 7, theta: 64, rate: 0.001, epochs: 20, brief: 5, stride: 23, data: {dataset.unit: 100}}
  walmart: {two: 8, three: 9, theta: 16, rate: 0.0001, epochs: 1000, brief: 250, stride: 1, data: {dataset.unit: 40000}}

training: &training
  model: lstm
  trainer: adam
  trainer.epochs: ${paper.of.${point.dataset}.epochs}
  trainer.rate: ${paper.of.${point.dataset}.rate}
  trainer.stride: ${paper.of.${point.dataset}.stride}
  trainer.batch: 128
  trainer.keep_best: false
network: &network
  <<: *training
  model.layers: ${multiples:${point.widths},${paper.of.${point.dataset}.theta}}
budgets: &budgets
  quick: {set: {repeats: 1, trainer.epochs: "${paper.of.${point.dataset}.brief}"}}
  smoke: {set: {repeats: 1, trainer.epochs: 1}}

set: {repeats: 10, scenario: holdout, scenario.scaling: none, of_data: "${paper.of.${point.dataset}.data}"}

smoke:
  grid: {dataset: [sp500], widths: [1-2]}
  set: {dataset: airline}  # needs no download

check:
  metrics: [mse, trainings]
  set: {repeats: 3}

sweeps:
  two:
    tables: ["${paper.of.${point.dataset}.two}", 1, ranks]
    grid: {dataset: *datasets, widths: *two}
    set: *network
    <<: *budgets
    check: {grid: {dataset: [sp500], widths: *two}, set: {repeats: 1}}
  three:
    tables: ["${paper.of.${point.dataset}.three}", ranks]
    grid: {dataset: *datasets, widths: *three}
    set: *network
    <<: *budgets
    smoke: {grid: {widths: [1-1-2]}, set: {repeats: 1, trainer.epochs: 1}}
    check: {grid: {dataset: [walmart], widths: [1-1-1]}}
  baselines:
    tables: ["${paper.of.${point.dataset}.two}", "${paper.of.${point.dataset}.three}", standardised]
    grid: {dataset: *datasets, model: [naive, seasonal_naive, ar]}
    set: {trainer: direct, repeats: 1, scenario.scaling: standard}
    check: {grid: {dataset: *datasets, model: [seasonal_naive]}, set: {repeats: 1}}
  standardised:
    tables: standardised
    grid: {dataset: *datasets, widths: *two}
    set: {<<: *network, scenario.scaling: standard}
    <<: *budgets
    check: {grid: {dataset: [sp500], widths: [1-1, 2-1]}}
  search:
    tables: search
    grid: {dataset: [sp500, walmart]}
    set:
      <<: *training
      trainer: genetic
      trainer.narrowest: ${paper.of.${point.dataset}.theta}
      trainer.against_random: true
    quick: {set: {repeats: 3, trainer.epochs: "${paper.of.${point.dataset}.brief}"}}
    smoke: {set: {repeats: 2, trainer.epochs: 1, trainer.population: 4, trainer.generations: 1}}
    check:  # small networks on standardised traffic, which learn: no constant forecast comes within their limit
      grid: {dataset: [traffic]}
      set:
        repeats: 7
        scenario.scaling: standard
        trainer.narrowest: 1
        trainer.epochs: 3
        trainer.rate: 0.03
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
    set: {of_data: {}, of_method: "${paper.added.methods.${point.method}}", scenario.scaling: standard}
  methods: {search: {model: lstm, trainer: genetic}, naive: {model: naive}, ar: {model: ar}}
