"""The order of a series: its least embedding dimension (Cao, 1997), under the maximum norm and a delay of 1."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray
from scipy.spatial import KDTree


def cao_order(values: ArrayLike, threshold: float, most: int = 10) -> int:
    """The first d at which E1(d) reaches `threshold`, or else the last that was tried."""
    order = 1
    for order, ratio in enumerate(cao_ratios(values, most), start=1):
        if ratio >= threshold:
            return order
    return order


def cao_ratios(values: ArrayLike, most: int) -> Iterator[float]:
    """E1(d) = E(d+1) / E(d) for d = 1 to `most`, as far as the series has distinct vectors."""
    return (after / before for before, after in pairwise(_stretches(np.asarray(values, dtype=np.float64), most + 1)))


def _stretches(values: NDArray[np.float64], most: int) -> Iterator[float]:
    """E(d): by how much, on average, a further dimension moves a vector from its nearest neighbour."""
    for dimension in range(1, min(most, len(values) - 2) + 1):
        vectors = sliding_window_view(values[:-1], dimension)
        distinct, firsts, own = np.unique(vectors, axis=0, return_index=True, return_inverse=True)
        if len(distinct) < 2:
            return
        tree = KDTree(distinct)
        distances = tree.query(distinct, k=2, p=np.inf)[0][:, 1]
        # Of equally near ones take the earliest, whatever rounding a change of units has brought.
        tied = tree.query_ball_point(distinct, distances * (1 + 1e-9), p=np.inf)
        nearest = np.array([min(firsts[j] for j in group if j != i) for i, group in enumerate(tied)])
        following = values[dimension:]
        yield float(np.mean(np.maximum(1, np.abs(following - following[nearest[own]]) / distances[own])))
