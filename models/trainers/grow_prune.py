"""DyLSTM's trainer, which grows and prunes an LSTM as data arrives (Sanchez Narvaez et al., 2023).

`grow_prune_policy` decides what kind of phase comes next, and `grow_prune_phase` carries it out.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from pydantic import Field, NonNegativeInt, PositiveFloat, PositiveInt

from tsrepro.data.plugin import OpenShare, plugin
from tsrepro.data.span import Span
from tsrepro.metrics.embedding import Norm, cao_order
from tsrepro.models.networks.lstm import topology
from tsrepro.models.networks.lstm.model import LSTM
from tsrepro.models.protocols import Fit, Task, Trainer, error_of
from tsrepro.models.trainers.grow_prune_phase import Phase, PhaseSettings, Training, count_updates
from tsrepro.models.trainers.grow_prune_policy import Decision, decide, last_change, suggestion


@plugin
class GrowPrune:
    """Each call of `fit` is a phase. The first only trains; each later one may also grow or prune (Section 3.5).

    The choice follows the order (Cao's minimum embedding dimension) of the data that the last two phases brought, and
    the trend of the errors on new data. Where a scenario calls `fit` only once, `phases` splits that call into phases
    on ever more of its rows.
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
    order_norm: Norm = "maximum"
    most_prunings: PositiveInt = 2
    hold_out: bool = True
    fresh_adam: bool = False
    skipped_rows: NonNegativeInt = 0
    controls: list[Literal["equal", "twice"]] = Field(["equal"])

    revision = 2

    def __post_init__(self) -> None:
        self._history = _History()
        # For each rival with a fixed topology, the training that matches the latest call of `fit`.
        self._trainings: dict[str, list[Training]] = {"vanilla": [], "equal": [], "twice": []}

    def twins(self) -> dict[str, Trainer]:
        """The trainers of the fixed topologies to compare with: the paper's rival, and each of `controls`.

        - `vanilla`, the paper's rival, trains for `epochs` in each phase.
        - `equal` trains exactly as this trainer has just done: the same cases, epochs and restarts of Adam.
        - `twice` is fitted twice for `epochs` in each phase after the first, each time with a fresh Adam.
        """
        return {name: _Twin(self, self._trainings[name]) for name in ("vanilla", *self.controls)}

    def fit(self, model: LSTM, task: Task) -> Fit:
        whole = task.train
        for trainings in self._trainings.values():
            trainings.clear()
        for phases_to_come in reversed(range(self.phases)):
            rows_to_come = len(whole) * phases_to_come // self.phases
            arrived = replace(whole, values=whole.values[: len(whole.values) - rows_to_come])
            self._run_phase(model, replace(task, train=arrived))
        return Fit(self._metrics(model), {})

    def _run_phase(self, model: LSTM, task: Task) -> None:
        """Decide whether this phase grows, prunes or only trains the model, and do so.

        The phase is noted in the history, along with the training that each twin (a plain LSTM for comparison) is due.
        """
        history = self._history
        is_first = not history.decisions
        train, validation = self._split(task)
        self._observe(model, task.train)
        decision = Decision.NORMAL if is_first else self._decision()

        phase = Phase(self, model, train, validation, task.rng, history.active_share)
        match decision:
            case Decision.GROW:
                phase.grow(self._new_cases(train))
            case Decision.PRUNE:
                phase.prune()
            case Decision.NORMAL:
                if not is_first:
                    phase.perturb_topology(grow_first=last_change(history.decisions) is Decision.PRUNE)
                phase.train(train, self.epochs)

        history.decisions.append(decision)
        history.active_share = phase.active_share
        history.trained_to = len(train.values)
        self._trainings["vanilla"].append(Training(train, self.epochs))
        self._trainings["equal"] += phase.trainings
        self._trainings["twice"] += [Training(train, self.epochs, fresh_adam=True)] * (1 if is_first else 2)

    def _split(self, task: Task) -> tuple[Span, Span]:
        """The cases to train on, and the cases that judge a topology. At most half of the new rows are held out."""
        whole = task.train
        if not self.hold_out:
            return whole, task.held_out(self.validation)[1]
        rows = len(whole.values) - whole.start
        new_rows = len(whole.values) - self._history.ends[-1] if self._history.ends else rows
        return task.held_out(min(self.validation, new_rows / rows / 2))

    def _observe(self, model: LSTM, span: Span) -> None:
        """Record Cao's order of the last two phases' data (Figure 5), and the error on the still unseen data."""
        history = self._history
        values = span.values[:, 0]
        end_before_last = history.ends[-2] if len(history.ends) >= 2 else 0
        history.orders.append(cao_order(values[end_before_last:], self.order_threshold, norm=self.order_norm))
        if history.ends:
            newest = span.since(history.ends[-1] + self.skipped_rows)
            if len(newest):
                # A scenario may rescale the series between phases. Over this variance, the errors stay comparable.
                variance = values[: history.ends[0]].var() or 1
                history.errors.append(error_of(model, newest) / variance)
        history.ends.append(len(values))

    def _decision(self) -> Decision:
        history = self._history
        suggested = suggestion(order_before=history.orders[-2], order=history.orders[-1])
        error_fell = len(history.errors) < 2 or history.errors[-1] < history.errors[-2]
        return decide(history.decisions, suggested, error_fell)

    def _new_cases(self, train: Span) -> Span:
        """The cases that no phase has trained on. If there are none, the last case."""
        first_new = max(self._history.trained_to, train.start)
        last_case = len(train.values) - train.horizon
        return train.since(min(first_new, last_case))

    def _metrics(self, model: LSTM) -> dict[str, float]:
        """The metrics after the latest phase.

        `rate`, as in the paper, is the number of active connections over the number that the network started with.
        """
        stack = model.stack
        sizes_at_start = (stack.sizes[0], *model.layers, stack.sizes[-1])
        return {
            "order": self._history.orders[-1],
            "decision": int(self._history.decisions[-1]),
            "rate": topology.active_connections(stack) / topology.connections(sizes_at_start),
            "zeros": float(np.mean(stack.weights == 0)),
            "new_units": sum(stack.widths) - sum(model.layers),
            "updates": count_updates(self._trainings["equal"], self.batch),
        }


@dataclass
class _History:
    """What the trainer remembers of earlier phases. Each list has one entry per phase, but phase 1 has no error."""

    ends: list[int] = field(default_factory=list)  # the number of rows that had arrived
    orders: list[int] = field(default_factory=list)
    errors: list[float] = field(default_factory=list)
    decisions: list[Decision] = field(default_factory=list)
    active_share: float = 1.0  # the share of the connections that are switched on
    trained_to: int = 0  # the first row that has not been trained on


@dataclass
class _Twin:
    """Trains a rival LSTM with a fixed topology. It runs `trainings`, which `GrowPrune.fit` refills each time."""

    settings: PhaseSettings
    trainings: list[Training]

    def fit(self, model: LSTM, task: Task) -> Fit:
        for training in self.trainings:
            training.run(model, self.settings, task.rng)
        return Fit({"updates": count_updates(self.trainings, self.settings.batch)}, {})
