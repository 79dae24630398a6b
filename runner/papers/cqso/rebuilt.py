"""Rebuilds Tables 5 to 12 as results with 30 runs each, so that the claims can be tested on the paper's numbers."""

from __future__ import annotations

import math
from collections import defaultdict

import numpy as np
from scipy import stats

from tsrepro.data.series import Array
from tsrepro.runner.papers.cqso.design import METRICS, TABLES, Case, network
from tsrepro.runner.report.table import published_rows
from tsrepro.runner.storage.records import Record
from tsrepro.runner.storage.result import Result

_RUNS = 30
_STUDENT = stats.t.ppf(0.975, _RUNS - 1)
_QUANTILES = stats.norm.ppf((np.arange(_RUNS) + 0.5) / _RUNS)


def published() -> dict[str, Result]:
    samples: dict[str, dict[str, Array]] = defaultdict(dict)
    for number in TABLES:
        for row in published_rows("cqso", number):
            key = network(row["model"], row["trainer"]).key(Case(row["dataset"], row["scenario"]))
            samples[key][METRICS[row["metric"]]] = sample_of(float(row["value"]), float(row["ci"]))
    return {key: Record.of(per_repeat) for key, per_repeat in samples.items()}


def sample_of(mean: float, half_width: float) -> Array:
    """Stand-ins for the paper's 30 runs: log-normal quantiles with this mean and about this 95% interval.

    The paper gives neither the distribution of its runs nor the confidence level of its intervals.
    """
    deviation = half_width * math.sqrt(_RUNS) / _STUDENT
    sigma = math.sqrt(math.log1p((deviation / mean) ** 2))
    values = np.exp(sigma * _QUANTILES)
    return values * mean / values.mean()
