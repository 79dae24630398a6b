"""Scores of a whole run in a changing environment, from its errors after every iteration."""

import numpy as np
from numpy.typing import ArrayLike


def cmf(errors: ArrayLike) -> float:
    """Collective mean fitness (Morrison, 2003): the mean of the errors over all iterations."""
    return float(np.asarray(errors).mean())


def rho(train_errors: ArrayLike, test_errors: ArrayLike) -> float:
    """Generalisation factor (Röbel, 1994): the mean of test over training error. Above 1 is overfitting."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return cmf(np.divide(test_errors, train_errors))
