"""DyLSTM's schedule of topologies (Sanchez Narvaez et al., 2023). `policy` decides, and `phase` does the work."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
from pydantic import NonNegativeInt, PositiveFloat, PositiveInt

from tsrepro.data.plugin import OpenShare, plugin
from tsrepro.data.span import Span
from tsrepro.metrics.embedding import Norm, cao_order
from tsrepro.models.networks.lstm import topology
from tsrepro.models.networks.lstm.model import LSTM
from tsrepro.models.protocols import Fit, Task, Trainer, error_of
from tsrepro.models.trainers.grow_prune_phase import Phase, Stint, go_through, updates_in
from tsrepro.models.trainers.grow_prune_policy import Decision, decide, last_change, suggestion


@plugin
class GrowPrune:
    """Each call is a phase. The first trains with Adam; each later one grows, prunes or neither (Section 3.5).

    The choice follows Cao's order of the data that the last two phases brought, and the trend of the errors on
    new data. For scenarios that train only once, `phases` makes that many of one call, on growing parts of its data.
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

    revision = 2

    def __post_init__(self) -> None:
        self._past = _Past()

    def twins(self) -> dict[str, Trainer]:
        """Fixed topologies to compare with.

        The paper's rival trains for `epochs` in each phase. Our control does all that this trainer has just done, on
        the same cases and with the same restarts of Adam, but for the changes of topology and their undoing.
        """
        return {"vanilla": _Twin(self, self._past.plain_stints), "equal": _Twin(self, self._past.stints)}

    def fit(self, model: LSTM, task: Task) -> Fit:
        whole = task.train
        self._past.stints.clear()
        self._past.plain_stints.clear()
        for phases_to_come in reversed(range(self.phases)):
            rows_to_come = len(whole) * phases_to_come // self.phases
            arrived = replace(whole, values=whole.values[: len(whole.values) - rows_to_come])
            self._run_phase(model, replace(task, train=arrived))
        return Fit(self._metrics(model), {})

    def _run_phase(self, model: LSTM, task: Task) -> None:
        past = self._past
        train, validation = self._split(task)
        self._observe(model, task.train)
        decision = self._decision()

        phase = Phase(self, model, train, validation, task.rng, past.share)
        match decision:
            case Decision.GROW:
                phase.grow(self._new_cases(train))
            case Decision.PRUNE:
                phase.prune()
            case Decision.NORMAL:
                if past.decisions:
                    phase.stir(grow_first=last_change(past.decisions) is Decision.PRUNE)
                phase.train(train, self.epochs)

        past.decisions.append(decision)
        past.share = phase.share
        past.trained_to = len(train.values)
        past.stints += phase.stints
        past.plain_stints.append(Stint(train, self.epochs))

    def _split(self, task: Task) -> tuple[Span, Span]:
        """The cases to train on, and those that judge a topology. At most half of the new rows are held out."""
        whole = task.train
        if not self.hold_out:
            return whole, task.held_out(self.validation)[1]
        rows = len(whole.values) - whole.start
        new_rows = len(whole.values) - self._past.ends[-1] if self._past.ends else rows
        return task.held_out(min(self.validation, new_rows / rows / 2))

    def _observe(self, model: LSTM, span: Span) -> None:
        """Note the order of the last two parts (Figure 5), and the error on the newest, before it is learned."""
        past = self._past
        values = span.values[:, 0]
        end_before_last = past.ends[-2] if len(past.ends) >= 2 else 0
        past.orders.append(cao_order(values[end_before_last:], self.order_threshold, norm=self.order_norm))
        if past.ends:
            newest = span.since(past.ends[-1] + self.skipped_rows)
            if len(newest):
                # A scenario may rescale the series between phases. Over this variance, the errors stay comparable.
                variance = values[: past.ends[0]].var() or 1
                past.errors.append(error_of(model, newest) / variance)
        past.ends.append(len(values))

    def _decision(self) -> Decision:
        past = self._past
        if not past.decisions:
            return Decision.NORMAL
        suggested = suggestion(order_before=past.orders[-2], order=past.orders[-1])
        error_fell = len(past.errors) < 2 or past.errors[-1] < past.errors[-2]
        return decide(past.decisions, suggested, error_fell)

    def _new_cases(self, train: Span) -> Span:
        """Those that no phase has trained on, or at least the last."""
        first_new = max(self._past.trained_to, train.start)
        last_case = len(train.values) - train.horizon
        return train.since(min(first_new, last_case))

    def _metrics(self, model: LSTM) -> dict[str, float]:
        """The paper's rate is the number of connections that are on, over those of the network at the start."""
        stack = model.stack
        sizes_at_start = (stack.sizes[0], *model.layers, stack.sizes[-1])
        return {
            "order": self._past.orders[-1],
            "decision": int(self._past.decisions[-1]),
            "rate": topology.active_connections(stack) / topology.connections(sizes_at_start),
            "zeros": float(np.mean(stack.weights == 0)),
            "new_units": sum(stack.widths) - sum(model.layers),
            "updates": updates_in(self._past.stints, self.batch),
        }


@dataclass
class _Past:
    """What the phases so far have left. Each list has an entry for a phase, but the first phase has no error."""

    ends: list[int] = field(default_factory=list)  # the rows that had arrived
    orders: list[int] = field(default_factory=list)
    errors: list[float] = field(default_factory=list)
    decisions: list[Decision] = field(default_factory=list)
    share: float = 1.0  # of the connections that are on
    trained_to: int = 0  # the first row that has not been trained on
    stints: list[Stint] = field(default_factory=list)  # the training of the latest call
    plain_stints: list[Stint] = field(default_factory=list)  # what a plain LSTM would have had in it


@dataclass
class _Twin:
    """Goes through `stints`, which its trainer renews with each call."""

    settings: GrowPrune
    stints: list[Stint]

    def fit(self, model: LSTM, task: Task) -> Fit:
        for stint in self.stints:
            go_through(stint, model, self.settings, task.rng)
        return Fit({"updates": updates_in(self.stints, self.settings.batch)}, {})
