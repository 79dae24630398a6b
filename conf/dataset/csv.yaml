about:
  summary: Your own file of delimited text, xlsx or Parquet
  shown: [path]
_target_: tsrepro.data.files.dataset.OwnFile
path: ???
# Those that are null are found from the file, or else asked for.
target: null  # a column's name, or a list of them
inputs: []
time: null  # a column's name, a list such as [year,month], or none
id: null  # one series of a long table
id_column: null
season: null
gaps: refuse  # or previous, interpolate, drop
duplicates: refuse  # or first, last, mean
separator: null  # comma, semicolon, tab, space, none, or any one character
decimal: null  # point or comma
missing: null  # further marks for a missing value, such as [-9999]; [] keeps every number
day_first: null
date_format: null  # as for strptime, such as '%d.%m.%Y %Hh'
sheet: null
