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
    stretches = _stretches(np.asarray(values, dtype=np.float64), most + 1)
    return (after / before for before, after in pairwise(stretches))


def _stretches(values: NDArray[np.float64], most: int) -> Iterator[float]:
    """E(d), the mean over i of |yᵢ(d+1) − yₙ(d+1)| / |yᵢ(d) − yₙ(d)|.

    yᵢ(d) is the d values from row i on, and yₙ(d) is the nearest such vector that differs from it.
    """
    for dimension in range(1, min(most, len(values) - 2) + 1):
        vectors = sliding_window_view(values[:-1], dimension)
        if (vectors == vectors[0]).all():
            return
        neighbours, distances = _nearest_others(vectors)
        following = values[dimension:]
        further = np.abs(following - following[neighbours])
        yield float(np.mean(np.maximum(distances, further) / distances))


def _nearest_others(vectors: NDArray[np.float64]) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """For each vector, the row of the nearest one that differs from it, and how far that is."""
    distinct, first_rows, distinct_of_row = np.unique(vectors, axis=0, return_index=True, return_inverse=True)
    tree = KDTree(distinct)
    two_nearest, _ = tree.query(distinct, k=2, p=np.inf)
    distances = two_nearest[:, 1]  # the nearest of all is the vector itself
    # Of equally near ones take the earliest, whatever rounding a change of units has brought.
    neighbours = np.empty(len(distinct), np.intp)
    for own, tied in enumerate(tree.query_ball_point(distinct, distances * (1 + 1e-9), p=np.inf)):
        neighbours[own] = min(first_rows[other] for other in tied if other != own)
    return neighbours[distinct_of_row], distances[distinct_of_row]
