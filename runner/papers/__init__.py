"""A package for each paper: its published numbers, its records, and its tables, claims and figures.

The names below are public. Use them to write the module of a paper of your own.
"""

from tsrepro.runner.config.points import key_of
from tsrepro.runner.report.paper import Claim, Plot
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell, Table
from tsrepro.runner.report.verdicts import Standing

__all__ = ["Cell", "Claim", "Plot", "Results", "Standing", "Table", "key_of"]
