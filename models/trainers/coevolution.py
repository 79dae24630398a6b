"""Evolutionary synchronisation of modular networks (Koryakin, Otte and Butz, 2022)."""

from __future__ import annotations

import math
from itertools import combinations
from typing import Annotated

import numpy as np
from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt

from tsrepro.data.errors import InputError
from tsrepro.data.series import Array
from tsrepro.data.settings import Share, plugin
from tsrepro.models.networks.modules.bank import FREQUENCY, GAIN, OFFSET, STATE, Bank
from tsrepro.models.networks.modules.ensemble import Ensemble
from tsrepro.models.networks.modules.kernel import WIDTH, advance, run_all
from tsrepro.models.protocols import Fit, Task
from tsrepro.models.trainers.evolution_kernel import Rules, evolve

_DRAWS = 1000
_SAME_FREQUENCY = 1e-3


@plugin
class Coevolution:
    """One population for each module evolves on a `window` that moves over the signal, row by row.

    The generations to a row rise linearly from 1 to `generations`. Once the best row's error is below
    `off_error`, a module that contributes less than `off_size` is switched off for good. Each row's best
    ensemble joins an `archive` and runs on; the model is the entry with the lowest MSE since it was born.

    Children are made twenty at a time, unless `one_by_one`. `match_gains` goes beyond the paper: a network's
    state is then mutated with the other individuals' states rescaled to its own gain.
    """

    population: Annotated[int, Field(ge=4)]
    window: Annotated[int, Field(ge=3)]
    generations: PositiveInt
    weight: PositiveFloat
    crossover: Share
    gain_chance: Share
    off_error: NonNegativeFloat
    off_size: NonNegativeFloat
    archive: PositiveInt
    one_by_one: bool
    match_gains: bool

    def __post_init__(self) -> None:
        self._search: _Search | None = None

    def fit(self, model: Ensemble, task: Task) -> Fit:
        signal = task.train.values[:, : task.train.targets]
        if len(signal) < self.window:
            raise InputError(f"trainer.window={self.window} needs that many rows, but there are {len(signal)}.")
        together = 1 if self.one_by_one else WIDTH
        rules = Rules(self.population, together, self.weight, self.crossover, self.gain_chance, self.match_gains)
        search = self._search = self._search or _Search(model.bank, rules, self.window, self.archive, task.rng)
        last_time, errors, sizes = round(len(signal) / task.progress[1]) - self.window, [], []
        for time in range(search.time + 1, len(signal) - self.window + 1):
            search.move(signal[time : time + self.window])
            search.switch_off(self.off_error, self.off_size)
            search.evolve(max(1, math.ceil(self.generations * time / max(last_time, 1))), task.rng)
            best = search.keep_best()
            errors.append(search.errors(best))
            sizes.append(np.abs(search.parts[:, :, best]).max(axis=1))
        model.genes, model.time = search.genes[:, :, search.best_entry].copy(), search.time
        curves = {f"amplitude_{m + 1}": each for m, each in enumerate(np.transpose(sizes))}
        return Fit({"evaluations": search.evaluations}, {"window_mse": np.array(errors), **curves})


class _Search:
    """The populations and, in the columns after them, the archive. States stand at the window's first row."""

    def __init__(self, bank: Bank, rules: Rules, window: int, archive: int, rng: np.random.Generator) -> None:
        modules, _, self.axes, _ = bank.readouts.shape
        columns = WIDTH * math.ceil((rules.population + max(archive, WIDTH)) / WIDTH)
        self.bank, self.rules, self.time, self.evaluations = bank, rules, -1, 0
        self.live = np.ones(modules, bool)
        self.genes = _draw(bank, columns, rng)
        self.parts = np.zeros((modules, window * self.axes, columns))
        self._archived = slice(rules.population, rules.population + archive)
        self._squares, self._ages = np.full(archive, np.inf), np.ones(archive)

    @property
    def best_entry(self) -> int:
        return self._archived.start + int(np.argmin(self._squares / self._ages))

    def errors(self, columns: int | slice) -> Array:
        return self._squared(columns).mean(axis=0).max(axis=0)

    def move(self, window: Array) -> None:
        if self.time >= 0:
            advance(self.bank, self.live, self.genes)
        self.time, self._target = self.time + 1, window.flatten()
        run_all(self.bank, self.live, self.genes, self.time, self.parts)
        newest = self.parts[:, -self.axes :, self._archived].sum(axis=0) - window[-1, :, None]
        self._squares += (newest**2).mean(axis=0)
        self._ages += 1

    def switch_off(self, error: float, size: float) -> None:
        errors = self.errors(slice(self.rules.population))
        if not errors.min() < error:
            return
        genes, parts = self.genes[:, :, errors.argmin()], self.parts[:, :, errors.argmin()]
        outputs = parts - np.tile(genes[:, OFFSET : OFFSET + self.axes], len(self._target) // self.axes)
        # The level has no gain, and stays on.
        outputs = np.where(self.bank.high[:, GAIN, None] > 0, outputs, np.inf)
        idle = np.abs(outputs).max(axis=1) <= size
        for a, b in combinations(np.flatnonzero(self.live & self.bank.is_sine), 2):
            if abs(genes[a, FREQUENCY] - genes[b, FREQUENCY]) <= _SAME_FREQUENCY:
                idle[[a, b]] |= np.abs(parts[a] + parts[b]).max() <= size
        self.genes[idle & self.live, :STATE], self.parts[idle & self.live] = 0, 0
        self.live &= ~idle

    def evolve(self, generations: int, rng: np.random.Generator) -> None:
        evolve(self.bank, self.live, self.genes, self.parts, self._target, self.time, generations, self.rules, rng)
        self.evaluations += generations * int(self.live.sum()) * self.rules.population

    def keep_best(self) -> int:
        """Copy the best row over the archive's worst entry, if it is better. Returns the row."""
        best, worst = int(self.errors(slice(self.rules.population)).argmin()), np.argmax(self._squares / self._ages)
        squared = self._squared(best).mean(axis=1)
        if squared.mean() <= self._squares[worst] / self._ages[worst]:
            self.genes[:, :, self._archived.start + worst] = self.genes[:, :, best]
            self._squares[worst], self._ages[worst] = squared.sum(), len(squared)
        return best

    def _squared(self, columns: int | slice) -> Array:
        """Shape (window, axes), and the columns if they are a slice."""
        errors = (self.parts[:, :, columns].sum(axis=0).T - self._target).T
        return errors.reshape(-1, self.axes, *errors.shape[1:]) ** 2


def _draw(bank: Bank, columns: int, rng: np.random.Generator) -> Array:
    """Uniform genes of shape (modules, genes, columns), drawn again while a first output is out of range."""
    low, spread = bank.low[..., None], (bank.high - bank.low)[..., None]
    genes, excess = np.zeros((*bank.low.shape, columns)), np.full((len(low), columns), np.inf)
    outputs = np.empty((len(low), bank.readouts.shape[2], columns))
    for _ in range(_DRAWS):
        drawn = low + spread * rng.random(genes.shape)
        bare = drawn.copy()
        bare[:, GAIN], bare[:, OFFSET:STATE] = 1, 0
        run_all(bank, np.ones(len(low), bool), bare, 0, outputs)
        drawn_excess = (np.abs(outputs).max(axis=1) - bank.limit[:, None]).clip(0)
        np.copyto(genes, drawn, where=(drawn_excess < excess)[:, None])
        if not (excess := np.minimum(excess, drawn_excess)).any():
            break
    return genes
