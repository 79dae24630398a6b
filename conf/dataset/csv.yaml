about:
  summary: Your own file of delimited text, xlsx or Parquet
  shown: [path]
_target_: tsrepro.data.files.dataset.OwnFile
path: ???
# Those that are null are found from the file, or else asked for.
target: null  # a column's name, or a list of them
inputs: []
time: null  # a column's name, or none
id: null  # one series of a long table
id_column: null
season: null
gaps: refuse  # or previous, interpolate, drop
duplicates: refuse  # or first, last, mean
separator: null  # comma, semicolon, tab, space, none, or any one character
decimal: null  # point or comma
day_first: null
sheet: null
