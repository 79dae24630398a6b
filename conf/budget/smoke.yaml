about:
  summary: Seconds; proves the wiring and is never compared with a paper
name: smoke
most_repeats: 2
