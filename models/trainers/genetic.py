"""Genetic search over the widths of a stacked LSTM (Cai et al.)."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field, NonNegativeInt, PositiveInt

from tsrepro.data.series import Array
from tsrepro.data.settings import Share, plugin
from tsrepro.models.checkpoints import Checkpoints
from tsrepro.models.networks.lstm.model import LSTM
from tsrepro.models.protocols import Candidate, Fit, Shape, Task, error_of
from tsrepro.models.trainers import genotype
from tsrepro.models.trainers.adam import Adam
from tsrepro.models.trainers.genotype import Genotype


@plugin
class Genetic(Adam):
    """Evolves up to `depth` layers, each of width `narrowest` × 2ⁿ for n from 0 to `doublings`.

    Each architecture is trained once, by Adam with this trainer's settings, and its fitness is its
    validation MSE. The model becomes the fittest, and the `top` of the hall of fame go to the scenario for
    testing. `against_random` also runs a random search of as many architectures, for comparison only.
    """

    narrowest: PositiveInt
    doublings: NonNegativeInt
    depth: PositiveInt
    population: Annotated[int, Field(ge=2)]
    generations: NonNegativeInt
    tournament: PositiveInt
    crossover: Share
    mutation: Share
    top: PositiveInt
    against_random: bool

    checkpoints = Checkpoints()

    def fit(self, model: LSTM, task: Task) -> Fit:
        train, validation = task.held_out()
        pool = _Pool(self, model, replace(task, train=train, validation=validation, on_iteration=None))
        born: dict[Genotype, int] = {}
        population, lowest = [self._drawn(task.rng) for _ in range(self.population)], []
        for generation in range(self.generations + 1):
            if generation:
                population = self._offspring(population, [pool.error(genes) for genes in population], task.rng)
            born = {genes: generation for genes in population if genotype.is_valid(genes, self.depth)} | born
            lowest.append(min(map(pool.error, born)))

        ranked = sorted(born, key=pool.error)
        candidates = [pool.candidate(genes, born[genes], rank < self.top) for rank, genes in enumerate(ranked)]
        model.restore(pool.trained(ranked[0]).state())
        metrics = {"trainings": float(len(born))}
        if self.against_random:
            metrics["random_validation_mse"] = min(map(pool.error, self._random(len(born), task.rng)))
        return Fit(metrics, {"validation_mse": np.array(lowest), "layers": np.array(ranked[0][1:])}, candidates)

    def seconds(self, model: LSTM, task: Task) -> float:
        """For networks like those of a first generation, if about half of all offspring are new."""
        sample = [_fresh(model, self._drawn(task.rng), task, task.rng) for _ in range(30)]
        trainings = self.population * (1 + self.generations / 4) * (1 + 0.7 * self.against_random)
        return trainings * float(np.mean([Adam.seconds(self, each, task) for each in sample]))

    @property
    def _widths(self) -> list[int]:
        return [self.narrowest * 2**n for n in range(self.doublings + 1)]

    def _drawn(self, rng: np.random.Generator) -> Genotype:
        return genotype.drawn(self._widths, self.depth, rng)

    def _offspring(
        self, population: Sequence[Genotype], errors: Sequence[float], rng: np.random.Generator
    ) -> list[Genotype]:
        children = [population[genotype.tournament(errors, self.tournament, rng)] for _ in population]
        for at in range(0, len(children) - 1, 2):
            if rng.random() < self.crossover:
                children[at : at + 2] = genotype.crossed(children[at], children[at + 1], rng)
        return [genotype.mutated(c, self._widths, rng) if rng.random() < self.mutation else c for c in children]

    def _random(self, count: int, rng: np.random.Generator) -> set[Genotype]:
        """Drawn like the first generation."""
        found: set[Genotype] = set()
        while len(found) < count:
            found.add(self._drawn(rng))
        return found


class _Pool:
    """Trains each architecture once. Its random numbers depend on it alone, and not on the order of asking."""

    def __init__(self, trainer: Genetic, model: LSTM, task: Task) -> None:
        self._trainer, self._model, self._task = trainer, model, task
        self._seed = int(task.rng.integers(2**63))
        self._done: dict[Genotype, tuple[dict[str, Array], float]] = {}

    def error(self, genes: Genotype) -> float:
        return self._result(genes)[1] if genotype.is_valid(genes, self._trainer.depth) else math.inf

    def trained(self, genes: Genotype) -> LSTM:
        model = _fresh(self._model, genes, self._task, np.random.default_rng(0))
        model.restore(self._result(genes)[0])
        return model

    def candidate(self, genes: Genotype, generation: int, to_test: bool) -> Candidate:
        state, error = self._result(genes)
        metrics = {"generation": generation, "validation_mse": error, "elapsed_seconds": float(state["seconds"])}
        return Candidate("-".join(map(str, genes[1:])), metrics, self.trained(genes) if to_test else None)

    def _result(self, genes: Genotype) -> tuple[dict[str, Array], float]:
        if genes not in self._done:
            name, checkpoints = "-".join(map(str, (self._seed, *genes))), self._trainer.checkpoints
            if (state := checkpoints.get(name)) is None:
                checkpoints.put(name, state := self._train(genes))
            self._done[genes] = state, float(state["error"])
        return self._done[genes]

    def _train(self, genes: Genotype) -> dict[str, Array]:
        started, rng = time.perf_counter(), np.random.default_rng([self._seed, *genes])
        model = _fresh(self._model, genes, self._task, rng)
        Adam.fit(self._trainer, model, replace(self._task, rng=rng))
        error = error_of(model, self._task.held_out()[1])
        return {**model.state(), "error": np.array(error), "seconds": np.array(time.perf_counter() - started)}


def _fresh(like: LSTM, genes: Genotype, task: Task, rng: np.random.Generator) -> LSTM:
    model, span = replace(like, layers=list(genes[1:])), task.train
    model.reset(Shape(span.values.shape[1], span.targets, span.horizon), rng)
    return model
