"""Sweeps: plans their jobs, runs them, ranks the results and writes their folders."""
