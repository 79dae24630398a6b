about:
  summary: Every cell, with fewer repeats or epochs
name: quick
most_repeats: 5
