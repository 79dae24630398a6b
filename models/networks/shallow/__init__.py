"""The small network that CQSO and TOREESNN share: its wiring, its loss and their compiled kernels."""
