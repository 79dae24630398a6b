"""The order of a series: its least embedding dimension (Cao, 1997), under a delay of 1."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray
from scipy.spatial import KDTree

Norm = Literal["maximum", "euclidean"]  # Cao's own is the maximum norm


def cao_order(values: ArrayLike, threshold: float, most: int = 10, norm: Norm = "maximum") -> int:
    """Cao's embedding dimension: the first d at which E1(d) reaches `threshold`, or else the last d that was tried."""
    order = 1
    for order, ratio in enumerate(cao_ratios(values, most, norm), start=1):
        if ratio >= threshold:
            return order
    return order


def cao_ratios(values: ArrayLike, most: int, norm: Norm = "maximum") -> Iterator[float]:
    """E1(d) = E(d+1) / E(d) for d = 1 to `most`, as far as the series has distinct vectors."""
    stretches = _mean_distance_ratios(np.asarray(values, dtype=np.float64), most + 1, norm)
    return (after / before for before, after in pairwise(stretches))


def _mean_distance_ratios(values: NDArray[np.float64], most: int, norm: Norm) -> Iterator[float]:
    """Cao's E(d) for d = 1 to `most`: the mean over i of |yᵢ(d+1) − yₙ(d+1)| / |yᵢ(d) − yₙ(d)|.

    yᵢ(d) is the d values from row i on, and yₙ(d) is the nearest such vector that differs from it.
    """
    for dimension in range(1, min(most, len(values) - 2) + 1):
        vectors = sliding_window_view(values[:-1], dimension)
        if (vectors == vectors[0]).all():
            return
        neighbours, distances = _nearest_others(vectors, power=2 if norm == "euclidean" else np.inf)
        following = values[dimension:]
        further = np.abs(following - following[neighbours])
        stretched = np.hypot(distances, further) if norm == "euclidean" else np.maximum(distances, further)
        yield float(np.mean(stretched / distances))


def _nearest_others(vectors: NDArray[np.float64], power: float) -> tuple[NDArray[np.intp], NDArray[np.float64]]:
    """For each vector, the row of the nearest one that differs from it, and how far that is."""
    distinct, first_rows, distinct_of_row = np.unique(vectors, axis=0, return_index=True, return_inverse=True)
    tree = KDTree(distinct)
    two_nearest, _ = tree.query(distinct, k=2, p=power)
    distances = two_nearest[:, 1]  # the nearest of all is the vector itself
    # Of equally near ones take the earliest, whatever rounding a change of units has brought.
    neighbours = np.empty(len(distinct), np.intp)
    for own, tied in enumerate(tree.query_ball_point(distinct, distances * (1 + 1e-9), p=power)):
        neighbours[own] = min(first_rows[other] for other in tied if other != own)
    return neighbours[distinct_of_row], distances[distinct_of_row]
