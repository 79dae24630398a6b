"""DyLSTM's schedule of topologies (Sanchez Narvaez et al., 2023)."""

from __future__ import annotations

import math
from copy import deepcopy
from dataclasses import dataclass, field, replace

import numpy as np
from pydantic import NonNegativeInt, PositiveFloat, PositiveInt

from tsrepro.data.settings import OpenShare, plugin
from tsrepro.data.span import Span
from tsrepro.metrics.embedding import cao_order
from tsrepro.models.networks.lstm import topology
from tsrepro.models.networks.lstm.model import LSTM
from tsrepro.models.protocols import Fit, Task, Trainer, error_of
from tsrepro.models.trainers.policy import Decision, decide, last_change, suggestion


@plugin
class GrowPrune:
    """Each call is a phase. The first trains for `epochs` with Adam; each later one grows, prunes or neither.

    The choice follows Cao's order of the data that the last two phases brought, and the trend of the errors on
    new data. Connections come and go by a share `step`, down to `least_share`, and a phase adds at most
    `most_units`. A trial of a topology trains for `short_epochs`, or tunes for up to `tuning_epochs`.
    For scenarios that train only once, `phases` makes that many of one call, on growing parts of its data.
    """

    epochs: PositiveInt
    short_epochs: PositiveInt
    tuning_epochs: PositiveInt
    rate: PositiveFloat
    batch: PositiveInt
    validation: OpenShare
    step: OpenShare
    least_share: OpenShare
    most_units: NonNegativeInt
    most_rounds: PositiveInt
    order_threshold: PositiveFloat
    phases: PositiveInt

    def __post_init__(self) -> None:
        self._past = _Past()

    def twins(self) -> dict[str, Trainer]:
        """Plain Adam to compare with: for `epochs` a phase, and for as many updates as this trainer has just made."""
        return {"vanilla": _Twin(self, None), "equal": _Twin(self, self._past)}

    def fit(self, model: LSTM, task: Task) -> Fit:
        span, updates = task.train, 0.0
        for part in range(1, self.phases + 1):
            rows = len(span.values) - len(span) * (self.phases - part) // self.phases
            found = self._phase(model, replace(task, train=replace(span, values=span.values[:rows])))
            updates += found["updates"]
        self._past.updates = int(updates)
        return Fit(found | {"updates": updates}, {})

    def _phase(self, model: LSTM, task: Task) -> dict[str, float]:
        past, (train, validation) = self._past, task.held_out(self.validation)
        decision = self._decide(model, task.train)
        # What is new to training: the newest rows of all are held out.
        new = train.since(min(max(past.trained_to, train.start), len(train.values) - train.horizon))
        phase = _Phase(self, model, train, validation, task.rng, past.share)
        match decision:
            case Decision.GROW:
                phase.grow(new)
            case Decision.PRUNE:
                phase.prune()
            case Decision.NORMAL:
                if past.decisions:
                    phase.stir(grow_first=last_change(past.decisions) is Decision.PRUNE)
                phase.train(train, self.epochs)
        past.decisions.append(decision)
        past.share, past.trained_to = phase.share, len(train.values)
        first_sizes = (model.stack.sizes[0], *model.layers, model.stack.sizes[-1])
        return {
            "order": past.orders[-1],
            "decision": int(decision),
            "rate": topology.active_connections(model.stack) / topology.connections(first_sizes),
            "zeros": float(np.mean(model.stack.weights == 0)),
            "new_units": sum(model.stack.widths) - sum(model.layers),
            "updates": phase.updates,
        }

    def _decide(self, model: LSTM, span: Span) -> Decision:
        past, values = self._past, span.values[:, 0]
        past.orders.append(cao_order(values[[0, *past.ends][-2:][0] :], self.order_threshold))
        if past.decisions and len(arrived := span.since(past.ends[-1])):
            # Over a variance, since a scenario may rescale the series between phases.
            past.errors.append(error_of(model, arrived) / (values[: past.ends[0]].var() or 1))
        past.ends.append(len(values))
        if not past.decisions:
            return Decision.NORMAL
        fell = len(past.errors) < 2 or past.errors[-1] < past.errors[-2]
        return decide(past.decisions, suggestion(*past.orders[-2:]), fell)


@dataclass
class _Past:
    ends: list[int] = field(default_factory=list)
    orders: list[int] = field(default_factory=list)
    errors: list[float] = field(default_factory=list)
    decisions: list[Decision] = field(default_factory=list)
    share: float = 1.0
    trained_to: int = 0
    updates: int = 0


@dataclass
class _Phase:
    """The work on one model and one split. `share` of its connections are on."""

    settings: GrowPrune
    model: LSTM
    whole: Span
    validation: Span
    rng: np.random.Generator
    share: float = 1.0
    updates: int = 0

    def train(self, span: Span, epochs: int) -> None:
        self.update(span, epochs * math.ceil(len(span) / self.settings.batch))

    def update(self, span: Span, times: int) -> None:
        goal, batch = self.updates + times, self.settings.batch
        while self.updates < goal:
            cases = self.rng.permutation(len(span))[: batch * (goal - self.updates)]
            self.model.descend(span, cases, batch, self.settings.rate)
            self.updates += math.ceil(len(cases) / batch)

    def grow(self, new: Span) -> None:
        """Section 3.2.3. A failed round is undone, unless it added a unit."""
        self._set_the_bar(new)
        added = 0
        for _ in range(self.settings.most_rounds):
            if (adding := self.share == 1) and added == self.settings.most_units:
                return
            if adding:
                layer = topology.steepest_layer(self.model.stack, self.model.gradient(new)[1])
                self.model.stack, added = topology.widened(self.model.stack, layer, self.rng), added + 1
            else:
                self._move_to(self.share + self.settings.step, new)
            self.train(new, self.settings.short_epochs)
            grown = self.share
            self._move_to(grown - self.settings.step, self.whole)
            self._move_to(grown, self.whole)
            if not self._tune():
                if not adding:
                    self._roll_back()
                return

    def prune(self) -> None:
        """Section 3.3. A failed round is undone, unless it is the first."""
        self._set_the_bar(self.whole)
        for done in range(self.settings.most_rounds):
            self._move_to(self.share - self.settings.step, self.whole)
            if not self._tune():
                if done:
                    self._roll_back()
                return

    def stir(self, grow_first: bool) -> None:
        """Section 3.4: one step in one direction, some training, and one step back."""
        share = self.share
        self._move_to(share + self.settings.step * (1 if grow_first else -1), self.whole)
        self.train(self.whole, self.settings.short_epochs)
        self._move_to(share, self.whole)

    def _move_to(self, share: float, span: Span) -> None:
        share = min(max(round(share, 9), self.settings.least_share), 1.0)
        if share > self.share:
            topology.regrow(self.model.stack, share, self.model.gradient(span)[1], self.settings.rate)
        else:
            topology.prune(self.model.stack, share)
        self.share = share

    def _set_the_bar(self, span: Span) -> None:
        self._best = (math.inf, deepcopy(self.model.stack), self.share)
        for _ in range(self.settings.short_epochs):
            self._improves(span)

    def _tune(self) -> bool:
        return any(self._improves(self.whole) for _ in range(self.settings.tuning_epochs))

    def _improves(self, span: Span) -> bool:
        """Train for an epoch, and save the model if it is the best so far."""
        self.train(span, 1)
        if improved := (error := error_of(self.model, self.validation)) < self._best[0]:
            self._best = (error, deepcopy(self.model.stack), self.share)
        return improved

    def _roll_back(self) -> None:
        _, self.model.stack, self.share = self._best


@dataclass
class _Twin:
    settings: GrowPrune
    follows: _Past | None

    def fit(self, model: LSTM, task: Task) -> Fit:
        phase = _Phase(self.settings, model, *task.held_out(self.settings.validation), task.rng)
        if self.follows:
            phase.update(phase.whole, self.follows.updates)
        else:
            phase.train(phase.whole, self.settings.epochs)
        return Fit({"updates": phase.updates}, {})
