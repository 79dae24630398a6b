about:
  summary: Grows and prunes an LSTM from phase to phase, by Cao's order (DyLSTM)
  fits: [lstm]
_target_: tsrepro.models.trainers.grow_prune.GrowPrune
epochs: 50  # of the first phase, of a normal phase, and of each phase of the vanilla twin
short_epochs: 10  # of the training that sets the error to beat, and of that between two changes of topology
tuning_epochs: 30  # the most that a new topology gets to beat that error
rate: 0.001  # Adam's learning rate
batch: 32  # the cases in one step
validation: 0.2  # the share at the end of the training data that judges a topology, unless the scenario has such a part
hold_out: true  # keep that share, but at most half of the new rows, out of training; false trains on it too
fresh_adam: false  # true restarts Adam after each change of topology
step: 0.15  # the share of the connections that one round switches on or off
least_share: 0.2  # the share of the connections that pruning always leaves
most_units: 3  # that one phase may add
most_rounds: 30  # of growing or pruning in one phase
most_prunings: 2  # the most rounds of a pruning phase; further training alone would beat the error again and again
order_threshold: 0.8  # Cao's order is the first dimension whose ratio E1 reaches this
order_norm: maximum  # or euclidean: the distance in Cao's method
skipped_rows: ${oc.select:scenario.skipped_rows,0}  # of each new part, which the trend of the error leaves out
phases: 1  # the phases that one training is split into; raise it under holdout and rolling_cv
# Fixed LSTMs that scenario=phases trains beside the vanilla twin. `equal` is trained exactly as DyLSTM is, and `twice`
# is fitted twice a phase with a fresh Adam. Each takes about as long as DyLSTM itself.
controls: [equal]
