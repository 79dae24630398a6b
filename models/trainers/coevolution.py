"""Evolutionary synchronisation of modular networks (Koryakin, Otte and Butz, 2022)."""

from __future__ import annotations

import math
from itertools import combinations
from typing import Annotated

import numpy as np
from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt

from tsrepro.data.errors import InputError
from tsrepro.data.plugin import Share, plugin
from tsrepro.data.series import Array
from tsrepro.models.networks.modules.bank import FREQUENCY, GAIN, OFFSET, STATE, Bank
from tsrepro.models.networks.modules.ensemble import Ensemble
from tsrepro.models.networks.modules.kernel import WIDTH, advance, run_all
from tsrepro.models.protocols import Fit, Task
from tsrepro.models.trainers.coevolution_kernel import Populations, Rules, evolve, row_errors

_DRAWS = 1000
_SAME_FREQUENCY = 1e-3


@plugin
class Coevolution:
    """Algorithm 1 of Koryakin, Otte and Butz (2022): a population for each module evolves on a moving `window`.

    The i-th individuals of all populations form one candidate ensemble, which the code calls row i. With probability
    `gain_chance`, a child has its parent's gain times N(1, 1). Otherwise it takes each of the other genes with
    probability `crossover` from

        v = p + weight × (best - p) + weight × (a - b),

    where p is its parent, and a and b are random individuals. It replaces p if its ensemble's MSE is no higher. With
    `bound_outputs`, whichever of the two exceeds the module's output limit by less wins, and the MSE only breaks a tie
    (Eq. 11).

    The window moves one time step at a time, and the generations per step rise linearly from 1 to `generations`. Once
    the best ensemble's error is below `off_error`, a module that contributes no more than `off_size` is switched off
    for good. Each step's best ensemble joins an `archive`, unless that is full of better ones, and keeps running there.
    The model is the entry with the lowest MSE over its lifetime.
    """

    revision = 2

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
    bound_outputs: bool = False
    purge_archive: bool = False
    sort: bool = True
    snap: Annotated[float, Field(ge=0, lt=0.5)] = 0.0

    def __post_init__(self) -> None:
        self._search: Search | None = None

    def fit(self, model: Ensemble, task: Task) -> Fit:
        """Move the window row by row to the end of the training rows, and evolve the populations at each position.

        A later call goes on from where the last one stopped.
        """
        signal = task.train.values[:, : task.train.targets]
        if len(signal) < self.window:
            raise InputError(f"trainer.window={self.window} needs that many rows, but there are {len(signal)}.")
        if self._search is None:
            self._search = Search(model.bank, self._rules(), self.window, self.archive, task.rng)
        search = self._search
        final_time = round(len(signal) / task.progress[1]) - self.window  # of the whole run, not of this call
        errors, amplitudes = [], []
        for time in range(search.time + 1, len(signal) - self.window + 1):
            search.move(signal[time : time + self.window])
            idle = search.idle(self.off_error, self.off_size)
            if idle.any():
                search.switch_off(idle, self.purge_archive)
            generations = math.ceil(self.generations * time / max(final_time, 1))  # Eq. 12
            search.evolve(max(generations, 1), task.rng)
            best, error = search.best_row()
            search.keep(best)
            errors.append(error)
            amplitudes.append(np.abs(search.parts[:, :, best]).max(axis=1))
        model.genes = search.best_entry()
        model.time = search.time
        curves = {f"amplitude_{m + 1}": each for m, each in enumerate(np.transpose(amplitudes))}
        return Fit({"evaluations": search.evaluations}, {"window_mse": np.array(errors), **curves})

    def _rules(self) -> Rules:
        return Rules(
            population=self.population,
            together=1 if self.one_by_one else WIDTH,
            weight=self.weight,
            crossover=self.crossover,
            gain_chance=self.gain_chance,
            match_gains=self.match_gains,
            bound_outputs=self.bound_outputs,
            sort=self.sort,
            snap=self.snap,
        )


class Search:
    """The state of a co-evolution: the modules' populations and, in the columns after them, the archive.

    Column i of all populations together is one candidate ensemble, called row i. The networks' states are those at the
    window's first time step.
    """

    def __init__(self, bank: Bank, rules: Rules, window: int, archive: int, rng: np.random.Generator) -> None:
        modules, _, self.axes, _ = bank.readouts.shape
        columns = WIDTH * math.ceil((rules.population + max(archive, WIDTH)) / WIDTH)
        self.bank = bank
        self.rules = rules
        self.time = -1
        self.evaluations = 0
        self.live = np.ones(modules, bool)
        self.genes = _first_genes(bank, columns, rng)
        self.parts = np.zeros((modules, window * self.axes, columns))
        self._archived = slice(rules.population, rules.population + archive)
        # Each entry's squared errors on each axis, summed over its life. A vacant entry's are infinite.
        self._squares = np.full((self.axes, archive), np.inf)
        self._ages = np.ones(archive)

    def move(self, window: Array) -> None:
        """Advance every individual by one time step, and move on to the `window` of shape (steps, axes)."""
        if self.time >= 0:
            advance(self.bank, self.live, self.genes)
        self.time += 1
        self._target = window.flatten()
        self._peaks = run_all(self.bank, self.live, self.genes, self.time, self.parts)
        newest_outputs = self.parts[:, -self.axes :, self._archived].sum(axis=0)
        self._squares += (newest_outputs - window[-1, :, None]) ** 2
        self._ages += 1

    def best_row(self) -> tuple[int, float]:
        """The column of the ensemble with the lowest error on the window, and that error."""
        errors = row_errors(self._populations(), self._target, self.axes, self.rules.population)
        return int(errors.argmin()), float(errors.min())

    def idle(self, off_error: float, off_size: float) -> Array:
        """A mask of the live modules that the best ensemble can do without, once its error is below `off_error`."""
        best, error = self.best_row()
        if not error < off_error:
            return np.zeros_like(self.live)
        genes, parts = self.genes[:, :, best], self.parts[:, :, best]
        offsets = genes[:, None, OFFSET : OFFSET + self.axes]
        sizes = np.abs(parts.reshape(len(parts), -1, self.axes) - offsets).max(axis=(1, 2))
        has_gain = self.bank.high[:, GAIN] > 0  # the level has none, and stays on
        idle = has_gain & (sizes <= off_size)
        for a, b in combinations(np.flatnonzero(self.live & self.bank.is_sine), 2):
            same_frequency = abs(genes[a, FREQUENCY] - genes[b, FREQUENCY]) <= _SAME_FREQUENCY
            if same_frequency and np.abs(parts[a] + parts[b]).max() <= off_size:  # they cancel
                idle[[a, b]] = True
        return idle & self.live

    def switch_off(self, modules: Array, purge_archive: bool) -> None:
        if purge_archive:  # without a module that it used, an entry is no longer what was scored
            used = self.parts[modules, :, self._archived].any(axis=(0, 1))
            self._squares[:, used] = np.inf
        self.genes[modules, :STATE] = 0
        self.parts[modules] = 0
        self.live[modules] = False

    def evolve(self, generations: int, rng: np.random.Generator) -> None:
        evolve(self.bank, self._populations(), self._target, self.time, generations, self.rules, rng)
        self.evaluations += generations * int(self.live.sum()) * self.rules.population

    def keep(self, row: int) -> None:
        """Copy the ensemble `row` over the archive's worst entry, unless that entry is better."""
        errors = self.parts[:, :, row].sum(axis=0) - self._target
        squared = errors.reshape(-1, self.axes) ** 2
        lifetime_errors = self._lifetime_errors()
        worst = lifetime_errors.argmax()
        if squared.mean(axis=0).max() <= lifetime_errors[worst]:
            self.genes[:, :, self._archived.start + worst] = self.genes[:, :, row]
            self._squares[:, worst] = squared.sum(axis=0)
            self._ages[worst] = len(squared)

    def best_entry(self) -> Array:
        """The genes of the archive's best entry."""
        return self.genes[:, :, self._archived.start + self._lifetime_errors().argmin()].copy()

    def _lifetime_errors(self) -> Array:
        return self._squares.max(axis=0) / self._ages

    def _populations(self) -> Populations:
        return Populations(self.live, self.genes, self.parts, self._peaks)


def _first_genes(bank: Bank, columns: int, rng: np.random.Generator) -> Array:
    """Uniform genes of shape (modules, genes, columns), drawn again while a first output is out of range."""
    modules, _, axes, _ = bank.readouts.shape
    low, high = bank.low[..., None], bank.high[..., None]
    genes = np.zeros((*bank.low.shape, columns))
    excess = np.full((modules, columns), np.inf)
    one_step = np.empty((modules, axes, columns))
    for _ in range(_DRAWS):
        drawn = low + (high - low) * rng.random(genes.shape)
        peaks = run_all(bank, np.ones(modules, bool), drawn, 0, one_step)
        drawn_excess = np.maximum(peaks - bank.limit[:, None], 0)
        np.copyto(genes, drawn, where=(drawn_excess < excess)[:, None])
        excess = np.minimum(excess, drawn_excess)
        if not excess.any():
            break
    return genes
