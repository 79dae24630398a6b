"""One package a paper: its published numbers, its records, and its tables, claims and figures.

The names below are public: they are what the module of a user's own paper is written with.
"""

from tsrepro.runner.config.points import key_of
from tsrepro.runner.report.paper import Claim, Plot
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell, Table
from tsrepro.runner.report.verdicts import Standing

__all__ = ["Cell", "Claim", "Plot", "Results", "Standing", "Table", "key_of"]
