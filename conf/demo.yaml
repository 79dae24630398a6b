# What `tsrepro demo` retrains of each paper's reconstruction: the points that have all the words of a line.
# Each has the budget and the repeats of its record.
cqso:
  - fnn dataset=airline
  - recurrent dataset=airline model=elman scenario=sliding_3
toreesnn:
  - own dataset=henon model=toreesnn
esmon:
  - mso dataset=mso model=sine_modules waves=1
dylstm:
  - dynamic series=1 architecture=M5
ga_lstm:
  - two dataset=walmart widths=1-1
