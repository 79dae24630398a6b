"""Pretrains ESMoN's network modules.

Many random echo state networks learn a signal, and the one that best continues it in closed loop is kept.
"""

from __future__ import annotations

import hashlib
import math
import os
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from tsrepro.data.curves import ANGLES, trace
from tsrepro.data.download import cache_folder
from tsrepro.data.errors import InputError
from tsrepro.data.series import Array
from tsrepro.models.checkpoints import Checkpoints
from tsrepro.models.networks.modules.bank import Module
from tsrepro.models.networks.modules.recipes import Recipe
from tsrepro.models.networks.reservoir import with_radius
from tsrepro.models.source_digest import fingerprint

_RUNS_AT_ONCE = 500


class Learned(NamedTuple):
    """What `learn` finds for a batch of candidate networks. The first axis of each array is the candidate."""

    readouts: Array  # shape (candidates, angles, axes, neurons + 1)
    states: Array  # to which the read-outs were fitted: shape (candidates, angles, steps, neurons)
    errors: Array  # the RMSE of a free run, averaged over the angles


def module_for(recipe: Recipe, margin: float) -> Module:
    """The pretrained module for `recipe`, from the cache if it is there.

    Its states and output may exceed the range seen in training by a share `margin` of each limit (Eqs. 10 and 11 of the
    ESMoN paper).
    """
    folder = os.environ.get("TSREPRO_MODULE_DIR") or cache_folder() / "modules"
    return _module(recipe, margin, Path(folder).absolute())


@cache
def _module(recipe: Recipe, margin: float, folder: Path) -> Module:
    """Build the module from the best candidate network for `recipe`, whose weights are cached in `folder`.

    `margin` is the share by which its states and output may exceed the limits seen in training.
    """
    weights = _cached_winner(recipe, folder)
    angles, signals = _signals(recipe, recipe.angles, np.random.default_rng(recipe.seed))
    learned = learn(recipe, weights[None], angles, signals)
    lowest = learned.states.min(axis=(0, 1, 2))
    highest = learned.states.max(axis=(0, 1, 2))
    centre = recipe.centre_range
    return Module(
        is_sine=False,
        neurons=recipe.neurons,
        low=np.r_[0, angles[0], -centre, -centre, lowest - margin * np.abs(lowest)],
        high=np.r_[1, angles[-1], centre, centre, highest + margin * np.abs(highest)],
        limit=(1 + margin) * np.abs(signals).max(),
        keep=recipe.keep,
        weights=weights,
        readouts=learned.readouts[0],
    )


def _cached_winner(recipe: Recipe, folder: Path) -> Array:
    """The weights of the best candidate for `recipe`, cached in `folder`. An edit of the code invalidates the cache."""
    shelf = Checkpoints(folder)
    name = hashlib.sha256(repr((fingerprint([__name__]), recipe)).encode()).hexdigest()[:16]
    stored = shelf.get(name)
    if stored is None:
        rng = np.random.default_rng(recipe.seed)
        stored = {"weights": winner(recipe, _candidates(recipe, rng), rng)}
        with suppress(InputError):  # without a cache, the next process searches again
            shelf.put(name, stored)
    return stored["weights"]


def _candidates(recipe: Recipe, rng: np.random.Generator) -> Array:
    """Random weights [W, W_fb, W_in]: shape (candidates, neurons, neurons + axes + 1)."""
    shape = (recipe.candidates, recipe.neurons)
    axes = 2 if isinstance(recipe.signal, str) else 1
    recurrent = with_radius(rng.uniform(-1, 1, (*shape, recipe.neurons)), recipe.radius)
    feedback = rng.uniform(-1, 1, (*shape, axes)) * recipe.feedback_range
    inputs = rng.uniform(-1, 1, (*shape, 1)) * recipe.input_range
    return np.concatenate([recurrent, feedback, inputs], axis=2)


def winner(recipe: Recipe, candidates: Array, rng: np.random.Generator) -> Array:
    """The weights with the lowest error in a free run. Early rounds test on few angles, which is cheaper."""
    for count, passing in recipe.rounds:
        angles, signals = _signals(recipe, count, rng)
        batches = np.array_split(candidates, math.ceil(len(candidates) * count / _RUNS_AT_ONCE))
        errors = np.concatenate([learn(recipe, batch, angles, signals).errors for batch in batches])
        candidates = candidates[np.argsort(errors)[:passing]]
    return candidates[0]


def _signals(recipe: Recipe, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """`count` angles, and the training signal at each: shape (angles, steps, axes). A sine wave has only one angle."""
    length = recipe.washout + recipe.training + recipe.free_run
    if not isinstance(recipe.signal, str):
        return np.zeros(1), np.sin(recipe.signal * np.arange(length))[None, :, None]
    angles = np.linspace(*ANGLES, count) if count > 1 else np.array([np.mean(ANGLES)])
    noise = recipe.noise * rng.uniform(-1, 1, (count, length, 2))
    return angles, trace(recipe.signal, angles, length) + noise


def learn(recipe: Recipe, weights: Array, angles: Array, signals: Array) -> Learned:
    """Drive each candidate with the signal, fit a read-out for each angle (Eq. 5), and score it in a free run."""
    neurons = recipe.neurons
    taught = recipe.washout + recipe.training
    seen = np.zeros((len(weights), len(angles), weights.shape[2]))  # [x, o, angle]
    seen[..., -1] = angles
    read = [*range(neurons), -1]  # the read-out takes x and the angle
    transposed = weights.mT.copy()

    def step(output: Array) -> None:
        seen[..., neurons:-1] = output
        seen[..., :neurons] = recipe.keep * seen[..., :neurons] + np.tanh(seen @ transposed)

    history = np.empty((taught, *seen.shape))
    for t in range(taught):
        history[t] = seen
        step(signals[:, t])
    features = np.moveaxis(history[recipe.washout :], 0, 2)[..., read]
    readouts = least_squares(features, signals[:, recipe.washout : taught], recipe.ridge).mT

    squared = np.zeros(seen.shape[:2])
    for t in range(taught, signals.shape[1]):
        output = np.einsum("caoi,cai->cao", readouts, seen[..., read])
        squared += ((output - signals[:, t]) ** 2).mean(axis=2)
        step(output)
    errors = np.sqrt(squared / recipe.free_run).mean(axis=1)
    return Learned(readouts, features[..., :neurons], errors)


def least_squares(features: Array, targets: Array, ridge: float) -> Array:
    """The weights that minimise MSE + ridge² × |weights|², for stacks of matrices.

    Forming the pseudo-inverse first would cost half the digits on states this collinear.
    """
    left, values, right = np.linalg.svd(features, full_matrices=False)
    kept = np.where(values > 1e-15 * values[..., :1], values, np.inf)
    divisors = kept + features.shape[-2] * ridge**2 / kept
    return right.mT @ (left.mT @ targets / divisors[..., None])
