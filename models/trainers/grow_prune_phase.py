"""The three kinds of a DyLSTM phase: growing, pruning and normal (Sanchez Narvaez et al., 2023)."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tsrepro.data.span import Span
from tsrepro.models.networks.lstm import topology
from tsrepro.models.networks.lstm.model import LSTM
from tsrepro.models.networks.lstm.stack import DECAYS, Stack
from tsrepro.models.protocols import error_of

if TYPE_CHECKING:
    from tsrepro.models.trainers.grow_prune import GrowPrune


class Stint(NamedTuple):
    """A stretch of training. A twin can go through the same with a fixed topology."""

    span: Span
    epochs: int
    fresh_adam: bool = False


class _Saved(NamedTuple):
    error: float  # on the validation span
    stack: Stack
    share: float


@dataclass
class Phase:
    """The work on one model and one split of the data."""

    settings: GrowPrune
    model: LSTM
    whole: Span  # all training cases, old and new
    validation: Span
    rng: np.random.Generator
    share: float = 1.0  # of the connections that are on
    stints: list[Stint] = field(default_factory=list)  # all training so far
    _restart_is_due: bool = False

    def grow(self, new: Span) -> None:
        """Section 3.2.3. A failed round is undone, unless it added a unit."""
        step = self.settings.step
        self._set_the_bar(new)
        units_added = 0
        for _ in range(self.settings.most_rounds):
            # The paper's second step: grow on the new cases, train on them, and prune.
            adds_a_unit = self.share == 1
            if adds_a_unit:
                if units_added == self.settings.most_units:
                    return
                self._add_unit(new)
                units_added += 1
            else:
                self._move_to(self.share + step, new)
            self.train(new, self.settings.short_epochs)
            grown_share = self.share
            self._move_to(grown_share - step, self.whole)

            # Its third: grow back on all cases, and tune.
            self._move_to(grown_share, self.whole)
            if not self._tuning_beats_the_bar():
                if not adds_a_unit:
                    self._roll_back()
                return

    def prune(self) -> None:
        """Section 3.3. A failed round is undone, unless it is the first."""
        self._set_the_bar(self.whole)
        for rounds_done in range(min(self.settings.most_rounds, self.settings.most_prunings)):
            self._move_to(self.share - self.settings.step, self.whole)
            if not self._tuning_beats_the_bar():
                if rounds_done > 0:
                    self._roll_back()
                return

    def stir(self, grow_first: bool) -> None:
        """Section 3.4, before a normal phase trains: one step in one direction, some training, and one step back."""
        share = self.share
        step = self.settings.step
        self._move_to(share + step if grow_first else share - step, self.whole)
        self.train(self.whole, self.settings.short_epochs)
        self._move_to(share, self.whole)

    def train(self, span: Span, epochs: int) -> None:
        stint = Stint(span, epochs, self._restart_is_due)
        self._restart_is_due = False
        self.stints.append(stint)
        go_through(stint, self.model, self.settings, self.rng)

    def _add_unit(self, span: Span) -> None:
        """Section 3.2.2: to the layer whose gradient on `span` is the steepest."""
        _, gradient = self.model.gradient(span)
        layer = topology.steepest_layer(self.model.stack, gradient)
        self.model.stack = topology.widened(self.model.stack, layer, self.rng)
        self._tell_adam(span)

    def _move_to(self, share: float, span: Span) -> None:
        """Switch connections off by their size, or on by their gradient on `span` (Section 3.2.1)."""
        share = round(share, 9)  # so that steps down and up again come back to exactly 1
        share = min(max(share, self.settings.least_share), 1.0)
        if share > self.share:
            _, gradient = self.model.gradient(span)
            topology.regrow(self.model.stack, share, gradient, self.settings.rate)
        else:
            topology.prune(self.model.stack, share)
        self.share = share
        self._tell_adam(span)

    def _tell_adam(self, span: Span) -> None:
        """After a change of topology, Adam either starts afresh, or learns how steep each new weight usually is.

        Its correction for a start at zero is long over. Left at zero, v would make a new weight's steps up to 6.6
        times too long.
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

    def _set_the_bar(self, span: Span) -> None:
        """The first step of growing and of pruning: a short training, whose best error a new topology must beat."""
        self._save(math.inf)
        for _ in range(self.settings.short_epochs):
            self._epoch_beats_the_bar(span)

    def _tuning_beats_the_bar(self) -> bool:
        """Tuning ends with the first epoch that does."""
        return any(self._epoch_beats_the_bar(self.whole) for _ in range(self.settings.tuning_epochs))

    def _epoch_beats_the_bar(self, span: Span) -> bool:
        """Train for an epoch. If the model is then the best so far, it is saved, and its error is the new bar."""
        self.train(span, 1)
        error = error_of(self.model, self.validation)
        improved = error < self._best.error
        if improved:
            self._save(error)
        return improved

    def _save(self, error: float) -> None:
        self._best = _Saved(error, deepcopy(self.model.stack), self.share)

    def _roll_back(self) -> None:
        self.model.stack = self._best.stack
        self.share = self._best.share


def go_through(stint: Stint, model: LSTM, settings: GrowPrune, rng: np.random.Generator) -> None:
    if stint.fresh_adam:
        model.stack.restart_adam()
    for _ in range(stint.epochs):
        model.descend(stint.span, rng.permutation(len(stint.span)), settings.batch, settings.rate)


def updates_in(stints: Iterable[Stint], batch: int) -> int:
    return sum(stint.epochs * math.ceil(len(stint.span) / batch) for stint in stints)


def _batches(span: Span, size: int) -> Iterator[Span]:
    for start in range(span.start, span.start + len(span), size):
        yield replace(span, values=span.values[: start + size + span.horizon - 1], start=start)
