"""Makes neural modules: many random echo state networks learn a signal, and the one that best keeps it up wins."""

from __future__ import annotations

import hashlib
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from tsrepro.data.curves import ANGLES, CurveName, trace
from tsrepro.data.download import cache_folder
from tsrepro.data.errors import InputError
from tsrepro.data.series import Array
from tsrepro.models.checkpoints import Checkpoints
from tsrepro.models.networks.modules.bank import Module
from tsrepro.models.networks.reservoir import with_radius

_REVISION = 1  # of cached modules
_RUNS_AT_ONCE = 500
_TRAINING = 300


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """`signal` is a frequency or a curve. Weights are uniform within their ranges."""

    signal: float | CurveName
    neurons: int
    radius: float
    feedback_range: float
    input_range: float = 0.0
    keep: float = 0.0
    washout: int = 100
    free_run: int = 300
    noise: float = 0.0
    centre_range: float = 0.0
    candidates: int = 100
    # The angles on which each round tests, and how many candidates pass it; then the angles of the winner.
    rounds: tuple[tuple[int, int], ...] = ((1, 1),)
    angles: int = 1
    seed: int = 0


_curve = partial(Recipe, washout=50, free_run=250, centre_range=0.01, rounds=((1, 500), (7, 20), (40, 1)), angles=200)
CURVES: dict[CurveName, Recipe] = {
    "ellipse": _curve(signal="ellipse", neurons=7, radius=0.9, feedback_range=0.5, input_range=0.3, keep=0.5),
    "eight": _curve(signal="eight", neurons=9, radius=1.0, feedback_range=0.3, input_range=0.4, keep=0.7),
}


@cache
def module_for(recipe: Recipe, margin: float) -> Module:
    """Its states and output may exceed what training showed by a share `margin` of each limit."""
    weights = _cached_winner(recipe)
    angles, signals = _signals(recipe, recipe.angles, np.random.default_rng(recipe.seed))
    readouts, states, _ = _learn(recipe, weights[None], angles, signals)
    lowest, highest = states.min(axis=(0, 1, 2)), states.max(axis=(0, 1, 2))
    centre = [recipe.centre_range] * 2
    low = np.r_[0, angles[0], np.negative(centre), lowest - margin * np.abs(lowest)]
    high = np.r_[1, angles[-1], centre, highest + margin * np.abs(highest)]
    limit = (1 + margin) * np.abs(signals).max()
    return Module(False, recipe.neurons, low, high, limit, recipe.keep, weights, readouts[0])


def _cached_winner(recipe: Recipe) -> Array:
    shelf = Checkpoints(cache_folder() / "modules")
    name = hashlib.sha256(repr((_REVISION, recipe)).encode()).hexdigest()[:16]
    if (stored := shelf.get(name)) is None:
        stored = {"weights": _winner(recipe)}
        with suppress(InputError):  # without a cache, the next process searches again
            shelf.put(name, stored)
    return stored["weights"]


def _winner(recipe: Recipe) -> Array:
    rng, shape = np.random.default_rng(recipe.seed), (recipe.candidates, recipe.neurons)
    axes = 2 if isinstance(recipe.signal, str) else 1
    parts = [
        with_radius(rng.uniform(-1, 1, (*shape, recipe.neurons)), recipe.radius),
        rng.uniform(-1, 1, (*shape, axes)) * recipe.feedback_range,
        rng.uniform(-1, 1, (*shape, 1)) * recipe.input_range,
    ]
    candidates = np.concatenate(parts, axis=2)
    for count, passing in recipe.rounds:
        lessons = _signals(recipe, count, rng)
        batches = np.array_split(candidates, -(-len(candidates) * count // _RUNS_AT_ONCE))
        errors = np.concatenate([_learn(recipe, batch, *lessons)[2] for batch in batches])
        candidates = candidates[np.argsort(errors)[:passing]]
    return candidates[0]


def _signals(recipe: Recipe, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """`count` angles, and the signal at each: shape (angles, steps, axes)."""
    length = recipe.washout + _TRAINING + recipe.free_run
    if not isinstance(recipe.signal, str):
        return np.zeros(1), np.sin(recipe.signal * np.arange(length))[None, :, None]
    angles = np.linspace(*ANGLES, count) if count > 1 else np.array([np.mean(ANGLES)])
    return angles, trace(recipe.signal, angles, length) + recipe.noise * rng.uniform(-1, 1, (count, length, 2))


def _learn(recipe: Recipe, weights: Array, angles: Array, signals: Array) -> tuple[Array, Array, Array]:
    """For each candidate: a read-out per angle, the states it was fitted on, and the mean RMSE of a free run."""
    neurons, taught = recipe.neurons, recipe.washout + _TRAINING
    seen = np.zeros((len(weights), len(angles), weights.shape[2]))  # [x, o, angle]
    seen[..., -1] = angles
    read, transposed = np.r_[:neurons, -1], weights.mT.copy()

    def step(output: Array) -> None:
        seen[..., neurons:-1] = output
        seen[..., :neurons] = recipe.keep * seen[..., :neurons] + np.tanh(seen @ transposed)

    history = np.empty((taught, *seen.shape))
    for t in range(taught):
        history[t] = seen
        step(signals[:, t])
    features = np.moveaxis(history[recipe.washout :], 0, 2)[..., read]
    readouts = _least_squares(features, signals[:, recipe.washout : taught]).mT

    squared = np.zeros(seen.shape[:2])
    for t in range(taught, signals.shape[1]):
        step(output := np.einsum("caoi,cai->cao", readouts, seen[..., read]))
        squared += ((output - signals[:, t]) ** 2).mean(axis=2)
    return readouts, features[..., :neurons], np.sqrt(squared / recipe.free_run).mean(axis=1)


def _least_squares(features: Array, targets: Array) -> Array:
    """For stacks of matrices. Forming the pseudo-inverse first would cost half the digits on states this collinear."""
    left, values, right = np.linalg.svd(features, full_matrices=False)
    kept = np.where(values > 1e-15 * values[..., :1], values, np.inf)
    return right.mT @ (left.mT @ targets / kept[..., None])
