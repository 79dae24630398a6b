"""What every kind of echo state network shares."""

import numpy as np

from tsrepro.data.series import Array


def with_radius(matrices: Array, radius: float) -> Array:
    """The square `matrices`, each scaled to the spectral radius `radius`.

    A matrix whose eigenvalues are all zero cannot reach that radius.
    """
    largest = np.abs(np.linalg.eigvals(matrices)).max(axis=-1)[..., None, None]
    return matrices * (radius / np.where(largest > 0, largest, 1))
