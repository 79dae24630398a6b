"""The three kinds of a DyLSTM phase: growing, pruning and normal (Sanchez Narvaez et al., 2023)."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol

import numpy as np

from tsrepro.data.span import Span
from tsrepro.models.networks.lstm import topology
from tsrepro.models.networks.lstm.model import LSTM
from tsrepro.models.networks.lstm.stack import DECAYS, Stack
from tsrepro.models.protocols import error_of


class PhaseSettings(Protocol):
    """The trainer's settings that a phase reads. `conf/trainer/grow_prune.yaml` explains each."""

    short_epochs: int
    tuning_epochs: int
    rate: float
    batch: int
    step: float
    least_share: float
    most_units: int
    most_rounds: int
    most_prunings: int
    fresh_adam: bool


class Training(NamedTuple):
    """Some epochs of Adam on one span. A list of these lets a rival with a fixed topology get the same training."""

    span: Span
    epochs: int
    fresh_adam: bool = False  # whether Adam forgets its state first

    def run(self, model: LSTM, settings: PhaseSettings, rng: np.random.Generator) -> None:
        if self.fresh_adam:
            model.stack.restart_adam()
        for _ in range(self.epochs):
            model.descend(self.span, rng.permutation(len(self.span)), settings.batch, settings.rate)


class _Checkpoint(NamedTuple):
    validation_error: float
    stack: Stack
    active_share: float


@dataclass
class Phase:
    """Changes the topology of one model, and trains it, on the data that has arrived by one phase."""

    settings: PhaseSettings
    model: LSTM
    all_cases: Span  # the training cases, old and new
    validation: Span
    rng: np.random.Generator
    active_share: float = 1.0  # the share of the connections that are switched on
    trainings: list[Training] = field(default_factory=list)  # all that this phase has run so far
    _restart_is_due: bool = False

    def grow(self, new_cases: Span) -> None:
        """Grow in rounds while the validation error falls (Section 3.2.3).

        A round switches connections on, or adds a unit if all are on. A failed round is undone, unless it added a unit.
        """
        step = self.settings.step
        self._train_baseline(new_cases)
        units_added = 0
        for _ in range(self.settings.most_rounds):
            # The paper's second step: grow on the new cases, train on them, and prune.
            adds_a_unit = self.active_share == 1
            if adds_a_unit:
                if units_added == self.settings.most_units:
                    return
                self._add_unit(new_cases)
                units_added += 1
            else:
                self._set_active_share(self.active_share + step, new_cases)
            self.train(new_cases, self.settings.short_epochs)
            grown_share = self.active_share
            self._set_active_share(grown_share - step, self.all_cases)

            # The paper's third step: grow back on all cases, and tune.
            self._set_active_share(grown_share, self.all_cases)
            if not self._tuning_improves():
                if not adds_a_unit:
                    self._restore_best()
                return

    def prune(self) -> None:
        """Prune in rounds while the validation error falls (Section 3.3).

        A failed round is undone, unless it is the first.
        """
        self._train_baseline(self.all_cases)
        for rounds_done in range(min(self.settings.most_rounds, self.settings.most_prunings)):
            self._set_active_share(self.active_share - self.settings.step, self.all_cases)
            if not self._tuning_improves():
                if rounds_done > 0:
                    self._restore_best()
                return

    def perturb_topology(self, grow_first: bool) -> None:
        """Grow or prune by one step, train, and take the step back. A normal phase begins with this (Section 3.4)."""
        share = self.active_share
        step = self.settings.step
        self._set_active_share(share + step if grow_first else share - step, self.all_cases)
        self.train(self.all_cases, self.settings.short_epochs)
        self._set_active_share(share, self.all_cases)

    def train(self, span: Span, epochs: int) -> None:
        training = Training(span, epochs, self._restart_is_due)
        self._restart_is_due = False
        self.trainings.append(training)
        training.run(self.model, self.settings, self.rng)

    def _add_unit(self, span: Span) -> None:
        """Add a unit to the layer whose gradient on `span` is the steepest (Section 3.2.2)."""
        _, gradient = self.model.gradient(span)
        layer = topology.steepest_layer(self.model.stack, gradient)
        self.model.stack = topology.widened(self.model.stack, layer, self.rng)
        self._adapt_adam(span)

    def _set_active_share(self, share: float, span: Span) -> None:
        """Switch the smallest connections off, or those with the steepest gradient on `span` on (Section 3.2.1)."""
        share = round(share, 9)  # so that steps down and up again come back to exactly 1
        share = min(max(share, self.settings.least_share), 1.0)
        if share > self.active_share:
            _, gradient = self.model.gradient(span)
            topology.regrow(self.model.stack, share, gradient, self.settings.rate)
        else:
            topology.prune(self.model.stack, share)
        self.active_share = share
        self._adapt_adam(span)

    def _adapt_adam(self, span: Span) -> None:
        """After a change of topology, restart Adam, or else estimate the second moment of each new weight.

        Adam's correction for a start at zero is long over by now. A second moment of zero would therefore make a new
        weight's steps up to 6.6 times too long.
        """
        if self.settings.fresh_adam:
            self._restart_is_due = True
            return
        stack = self.model.stack
        squares = stack.moments[1]
        is_new = stack.mask & (squares == 0)
        if is_new.any():
            gradients = [self.model.gradient(batch)[1][is_new] for batch in _batches(span, self.settings.batch)]
            squares[is_new] = np.mean(np.square(gradients), axis=0) * (1 - DECAYS[1] ** stack.updates)

    def _train_baseline(self, span: Span) -> None:
        """Train the unchanged topology. Its lowest validation error is the one that a new topology must beat."""
        self._save_best(math.inf)
        for _ in range(self.settings.short_epochs):
            self._epoch_improves(span)

    def _tuning_improves(self) -> bool:
        """Train until an epoch beats the lowest validation error so far. Returns false if `tuning_epochs` do not."""
        return any(self._epoch_improves(self.all_cases) for _ in range(self.settings.tuning_epochs))

    def _epoch_improves(self, span: Span) -> bool:
        """Train for one epoch, and save the model if its validation error is the lowest so far."""
        self.train(span, 1)
        error = error_of(self.model, self.validation)
        improved = error < self._best.validation_error
        if improved:
            self._save_best(error)
        return improved

    def _save_best(self, error: float) -> None:
        self._best = _Checkpoint(error, deepcopy(self.model.stack), self.active_share)

    def _restore_best(self) -> None:
        self.model.stack = self._best.stack
        self.active_share = self._best.active_share


def count_updates(trainings: Iterable[Training], batch: int) -> int:
    """The number of steps that Adam takes in `trainings`."""
    return sum(training.epochs * math.ceil(len(training.span) / batch) for training in trainings)


def _batches(span: Span, size: int) -> Iterator[Span]:
    for start in range(span.start, span.start + len(span), size):
        yield replace(span, values=span.values[: start + size + span.horizon - 1], start=start)
