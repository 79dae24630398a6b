"""Looks for the paper's unnamed series in a wide M4 file, by the orders of its Table 6.

python -m tsrepro.runner.papers.dylstm.identify Daily-train.csv
"""

from __future__ import annotations

import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

from tsrepro.data.errors import InputError
from tsrepro.data.m4 import wide_file
from tsrepro.data.series import Array
from tsrepro.metrics.embedding import cao_order
from tsrepro.runner.report.table import published_rows

_PARTS = 10
_THRESHOLD = 0.8
_LEAST_EQUAL = 8  # of the nine orders

# The paper gives series 1 to 10 about 1,000 values, and the other four about 4,400.
_LENGTHS = {number: range(990, 1061) if number <= 10 else range(4350, 4501) for number in range(1, 15)}
# The excerpt cuts its series short. Those whose whole length is known, D1 and D2, have 1,006 values.
_WHOLE_LENGTH = {999: 1006}


def orders_of(values: Array) -> list[int]:
    """Cao's order of the last two parts in each phase. A part is a tenth, and the first takes the rows left over."""
    length = _WHOLE_LENGTH.get(len(values), len(values))
    ends = [length - parts_after * (length // _PARTS) for parts_after in range(_PARTS - 1, 0, -1)]
    starts = [0, 0, *ends[:-2]]
    return [cao_order(values[start:end], _THRESHOLD, norm="euclidean") for start, end in zip(starts, ends, strict=True)]


def candidates(file: Path) -> dict[int, dict[str, int]]:
    """For each of the paper's series, by number, the M4 ids in `file` that may be it, and how many orders are equal.

    An order is the minimum embedding dimension, by Cao's method, of a stretch of the series. Table 6 prints nine for
    each series, one for each phase. A candidate has about the right length, and at least `_LEAST_EQUAL` equal orders.
    """
    printed = defaultdict(list)
    for row in published_rows("dylstm", 6):
        printed[int(row["series"])].append(int(row["value"]))
    found: dict[int, dict[str, int]] = {number: {} for number in printed}
    for name, values in wide_file(file).items():
        numbers = [number for number in printed if len(values) in _LENGTHS[number]]
        orders = orders_of(values) if numbers else []
        for number in numbers:
            equal = int(np.sum(np.equal(orders, printed[number])))
            if equal >= _LEAST_EQUAL:
                found[number][name] = equal
    return found


def main(arguments: list[str]) -> None:
    if len(arguments) != 1:
        sys.exit(__doc__)
    try:
        found = candidates(Path(arguments[0]))
    except InputError as error:
        sys.exit(str(error))
    for number, equal in found.items():
        listed = ", ".join(f"{name} ({count} of 9)" for name, count in equal.items())
        print(f"Series {number}: {listed or 'none'}")


if __name__ == "__main__":
    main(sys.argv[1:])
