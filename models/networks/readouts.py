"""Linear read-outs, from scikit-learn. Each offers a path of solutions, and validation data picks one."""

from __future__ import annotations

import warnings
from typing import Literal

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LinearRegression, Ridge, SGDRegressor, enet_path, lars_path, orthogonal_mp
from sklearn.preprocessing import StandardScaler

from tsrepro.data.series import Array

Readout = Literal["pinv", "ridge", "lasso", "elastic_net", "lars", "forward", "sgd"]


def fit_readout(readout: Readout, features: Array, actual: Array, trained: int, rng: np.random.Generator) -> Array:
    """Weights of shape (features + 1, outputs), the last row a bias. Cases from `trained` on only validate."""
    scaler = StandardScaler().fit(features[:trained])
    inputs = scaler.transform(features)
    means = actual[:trained].mean(axis=0)
    chosen = []
    for target in (actual - means).T:
        # A solver that stops short still offers a candidate, and is judged like the others.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)
            warnings.filterwarnings("ignore", "Orthogonal matching pursuit ended")
            path = _path(readout, inputs[:trained], target[:trained], rng).reshape(inputs.shape[1], -1)
        errors = ((inputs[trained:] @ path - target[trained:, None]) ** 2).mean(axis=0)
        best = np.nan_to_num(errors, nan=np.inf).argmin()
        chosen.append(path[:, best] / scaler.scale_)
    weights = np.column_stack(chosen)
    bias = means - scaler.mean_ @ weights
    return np.vstack([weights, bias])


def _path(readout: Readout, inputs: Array, target: Array, rng: np.random.Generator) -> Array:
    """Candidate weights, one to a column."""
    if not target.any():
        return np.zeros(inputs.shape[1])
    match readout:
        case "pinv":
            return LinearRegression(fit_intercept=False, tol=1e-15).fit(inputs, target).coef_
        case "ridge":
            penalties = np.logspace(-10, 2, 13)
            ridge = Ridge(penalties, fit_intercept=False, solver="svd")
            copies = np.tile(target[:, None], len(penalties))  # it takes a penalty for each target
            return ridge.fit(inputs, copies).coef_.T
        case "lasso" | "elastic_net":
            share = 1.0 if readout == "lasso" else 0.5
            _, path, _ = enet_path(inputs, target, l1_ratio=share, eps=1e-6, alphas=25, tol=1e-10)
            return path
        case "lars":
            # Without the lasso modification, scikit-learn's path runs away on inputs as correlated as these.
            _, _, path = lars_path(inputs, target, Gram="auto", method="lasso")
            return path
        case "forward":
            unit = len(inputs) ** 0.5  # it expects columns of length 1
            return orthogonal_mp(inputs / unit, target, n_nonzero_coefs=min(inputs.shape), return_path=True) / unit
        case "sgd":
            seed = int(rng.integers(2**32))
            models = [
                SGDRegressor(penalty=None, fit_intercept=False, eta0=rate, max_iter=50, tol=None, random_state=seed)
                for rate in (1e-3, 1e-2)
            ]
            return np.column_stack([model.fit(inputs, target).coef_ for model in models])
