about:
  summary: The published protocol
name: paper
most_repeats: null
