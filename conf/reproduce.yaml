defaults:
  - _self_
  - paper: ???
  - budget: quick

reading: reconstructed  # or sound, another of the paper's, a list of them, or all
table: null  # a number or name, or a list of them
only: null  # words that a point's name must have, such as "fnn dataset=airline"
repeats: null  # replaces the budget's; recorded runs just the points of the reference records, with their repeats
seed: 0
device: auto
output_dir: outputs
tracking: true
dry_run: false
rerun: false
