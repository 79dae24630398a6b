defaults:
  - _self_
  - paper: ???
  - budget: quick

table: null  # a number or name, or a list of them
repeats: null  # replaces the budget's
seed: 0
device: auto
output_dir: outputs
tracking: true
dry_run: false
