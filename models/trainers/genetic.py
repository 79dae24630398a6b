"""Genetic search over the widths of a stacked LSTM (Cai et al., Algorithm 1). `genotype` has its operators."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field, NonNegativeInt, PositiveInt

from tsrepro.data.plugin import Share, plugin
from tsrepro.data.series import Array
from tsrepro.models import clocks
from tsrepro.models.checkpoints import Checkpoints
from tsrepro.models.networks.lstm.model import LSTM
from tsrepro.models.protocols import Candidate, Fit, Shape, Task, error_of
from tsrepro.models.trainers import genotype
from tsrepro.models.trainers.adam import Adam
from tsrepro.models.trainers.genotype import Genotype

# These serve only to estimate how long a search takes.
_NEW_OFFSPRING = 0.25  # the share of a generation that has not been trained before
_NEW_AT_RANDOM = 0.7  # the share of a random search that the genetic one has not trained
_SAMPLE = 30


@plugin
class Genetic(Adam):
    """Evolves up to `depth` layers, each of width `narrowest` × 2ⁿ for n from 0 to `doublings` (Eqs. 6 and 7).

    Each architecture is trained once, by Adam with this trainer's settings, and its fitness is its
    validation MSE (Eq. 8). The model becomes the fittest, and the `top` of the hall of fame go to the scenario for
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

    def fit(self, model: LSTM, task: Task) -> Fit:  # type: ignore[override]
        train, validation = task.held_out()
        pool = _Pool(self, model, replace(task, train=train, validation=validation, on_iteration=None))
        born, lowest_errors = self._evolve(pool, task.rng)

        hall_of_fame = sorted(born, key=pool.error)
        fittest = hall_of_fame[0]
        model.restore(pool.trained(fittest).state())
        to_test = hall_of_fame[: self.top]
        candidates = [pool.candidate(genes, born[genes], genes in to_test) for genes in hall_of_fame]

        metrics = {"trainings": float(len(born))}
        if self.against_random:
            at_random = self._drawn_distinct(len(born), task.rng)
            metrics["random_validation_mse"] = min(pool.error(genes) for genes in at_random)
        curves = {"validation_mse": np.array(lowest_errors), "layers": np.array(genotype.layers_of(fittest))}
        return Fit(metrics, curves, candidates)

    def seconds(self, model: LSTM, task: Task) -> float:  # type: ignore[override]
        """The estimated time of the search, if all its networks are like those of a first generation."""
        sample = [_untrained(model, self._drawn(task.rng), task, task.rng) for _ in range(_SAMPLE)]
        seconds_each = np.mean([Adam.seconds(self, network, task) for network in sample])
        trainings = self.population * (1 + self.generations * _NEW_OFFSPRING)
        if self.against_random:
            trainings *= 1 + _NEW_AT_RANDOM
        return trainings * float(seconds_each)

    def _evolve(self, pool: _Pool, rng: np.random.Generator) -> tuple[dict[Genotype, int], list[float]]:
        """Run the genetic search.

        Returns the generation in which each valid architecture first appeared, and the lowest error up to each
        generation.
        """
        born: dict[Genotype, int] = {}
        lowest_errors = []
        population = [self._drawn(rng) for _ in range(self.population)]
        for generation in range(self.generations + 1):
            if generation > 0:
                errors = [pool.error(genes) for genes in population]
                population = self._offspring(population, errors, rng)
            for genes in population:
                if genotype.is_valid(genes, self.depth):
                    born.setdefault(genes, generation)
            lowest_errors.append(min(pool.error(genes) for genes in born))
        return born, lowest_errors

    def _offspring(
        self, population: Sequence[Genotype], errors: Sequence[float], rng: np.random.Generator
    ) -> list[Genotype]:
        """Lines 6 to 8 of Algorithm 1: selection, crossover of neighbouring pairs, and mutation."""
        children = [population[genotype.tournament(errors, self.tournament, rng)] for _ in population]
        for second in range(1, len(children), 2):
            first = second - 1
            if rng.random() < self.crossover:
                children[first], children[second] = genotype.crossed(children[first], children[second], rng)
        for index, child in enumerate(children):
            if rng.random() < self.mutation:
                children[index] = genotype.mutated(child, self._widths, rng)
        return children

    @property
    def _widths(self) -> list[int]:
        return [self.narrowest * 2**n for n in range(self.doublings + 1)]

    def _drawn(self, rng: np.random.Generator) -> Genotype:
        return genotype.drawn(self._widths, self.depth, rng)

    def _drawn_distinct(self, count: int, rng: np.random.Generator) -> set[Genotype]:
        found: set[Genotype] = set()
        while len(found) < count:
            found.add(self._drawn(rng))
        return found


class _Pool:
    """Trains each architecture once. Its random numbers depend on its genes, and not on the order of training."""

    def __init__(self, trainer: Genetic, model: LSTM, task: Task) -> None:
        self._trainer = trainer
        self._model = model
        self._task = task
        self._seed = int(task.rng.integers(2**63))
        self._records: dict[Genotype, dict[str, Array]] = {}

    def error(self, genes: Genotype) -> float:
        """The validation MSE. That of an invalid genotype is infinite, so that it loses its tournaments."""
        if not genotype.is_valid(genes, self._trainer.depth):
            return math.inf
        return float(self._record(genes)["error"])

    def trained(self, genes: Genotype) -> LSTM:
        model = _untrained(self._model, genes, self._task, np.random.default_rng(0))
        model.restore(self._record(genes))
        return model

    def candidate(self, genes: Genotype, generation: int, to_test: bool) -> Candidate:
        name = "-".join(str(width) for width in genotype.layers_of(genes))
        metrics = {
            "generation": generation,
            "validation_mse": self.error(genes),
            "elapsed_seconds": float(self._record(genes)["elapsed_seconds"]),
        }
        return Candidate(name, metrics, self.trained(genes) if to_test else None)

    def _record(self, genes: Genotype) -> dict[str, Array]:
        """The trained network's state, its validation `error` and its time on each clock.

        The network is trained only if neither this search nor the checkpoint of a stopped one has it.
        """
        if genes not in self._records:
            name = "-".join(str(number) for number in (self._seed, *genes))
            record = self._trainer.checkpoints.get(name)
            if record is None:
                record = self._train(genes)
                self._trainer.checkpoints.put(name, record)
            else:
                clocks.credit(record)
            self._records[genes] = record
        return self._records[genes]

    def _train(self, genes: Genotype) -> dict[str, Array]:
        started = clocks.read()
        rng = np.random.default_rng([self._seed, *genes])
        model = _untrained(self._model, genes, self._task, rng)
        Adam.fit(self._trainer, model, replace(self._task, rng=rng))
        _, validation = self._task.held_out()
        error = error_of(model, validation)
        numbers = {"error": error, **clocks.since(started)}
        return model.state() | {name: np.array(number) for name, number in numbers.items()}


def _untrained(like: LSTM, genes: Genotype, task: Task, rng: np.random.Generator) -> LSTM:
    """A new network with the layers of `genes`. All candidates share one device, so that their times compare."""
    span = task.train
    model = replace(like, layers=genotype.layers_of(genes), device=like.placed_device)
    model.reset(Shape(columns=span.values.shape[1], targets=span.targets, horizon=span.horizon), rng)
    return model
