"""What a grid or a search has found, in sentences and small tables. The console and the page show the same ones."""

from __future__ import annotations

import math
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from tsrepro.data.errors import counted
from tsrepro.metrics.significance import half_width
from tsrepro.runner.display.numbers import number, with_interval
from tsrepro.runner.storage.caveats import caveats_of
from tsrepro.runner.storage.result import HEADLINE
from tsrepro.runner.sweeps.effects import edge_warnings
from tsrepro.runner.sweeps.summary import SCORE, Contender, Group

_TEST_ERRORS = ("mse", "rmse", "mase")
_MOST_NAMED = 5


@dataclass(frozen=True)
class GroupAnswer:
    """The table, sentences and warnings that are shown for one group of a sweep's jobs."""

    heading: str
    header: list[str]
    rows: list[list[str]]
    sentences: list[str]
    command: str = ""  # that reruns the best
    warnings: list[str] = field(default_factory=list)


def answer_of(group: Group, most_rows: int) -> GroupAnswer:
    """What to show for a group: a ranking, a list of metrics, or the spread over seeds.

    A table of jobs is cut after `most_rows`, since summary.csv has them all.
    """
    if group.is_spread:
        return _spread(group)
    if group.best is None or len(group.contenders) == 1:
        return _metrics(group, most_rows)
    return _ranking(group, group.best, most_rows)


def _ranking(group: Group, best: Contender, most_rows: int) -> GroupAnswer:
    """The table of a group's `most_rows` best settings by validation score, with notes on the `best` and its ties."""
    ties = set(group.ties)
    can_test = len(best.scores) > 1
    rows = []
    for rank, each in enumerate(group.contenders[:most_rows], 1):
        remark = "best" if each is best else "tied" if each in ties and can_test else ""
        settings = [_shown(each.at.get(axis, "")) for axis in group.axes]
        rows.append([str(rank), *settings, _estimate(each, SCORE), number(each.seconds, 2), _jobs(each), remark])
    errors = [f"{name} {_estimate(best, name)}" for name in _TEST_ERRORS if len(best.sample(name))]
    sentences = [
        *_left_out(group, most_rows),
        "The score is the MSE on validation rows that no fold tests." + " ± is its 95% interval." * can_test,
        f"Best: {group.label_of(best)}.",
        _ties(group, best),
        f"Test error of the best: {', '.join(errors)}. It played no part in the choice.",
    ]
    header = ["rank", *group.axes, SCORE, "seconds", "job", ""]
    return GroupAnswer(group.label, header, rows, sentences, _command(best), [*_caveats(group), *edge_warnings(group)])


def _ties(group: Group, best: Contender) -> str:
    runs = len(best.scores)
    if runs == 1:
        return "With one repeat, its lead may be chance. Add repeats=5 to find out."
    if not group.ties:
        return f"The {runs} repeats show that it beats every other setting (paired t-tests, 5% level)."
    named = [group.label_of(each) for each in group.ties[:_MOST_NAMED]]
    if (more := len(group.ties) - len(named)) > 0:
        named.append(f"and {more} more")
    return f"The {runs} repeats do not show that it beats: {'; '.join(named)}."


def _metrics(group: Group, most_rows: int) -> GroupAnswer:
    """A table of each job's metrics, for a group that has no scores or only one contender, and so no ranking.

    The jobs stand in the order in which they were given.
    """
    names = _measured(group)
    rows = [
        [group.label_of(each), *(_estimate(each, name) for name in names), _jobs(each)]
        for each in group.contenders[:most_rows]
    ]
    sentences = _left_out(group, most_rows)
    if group.why_no_score and len(group.contenders) > 1:
        sentences.append(
            f"No best is named: {group.why_no_score}, so any choice among these jobs would be made on test rows. "
            "To choose a setting, sweep under scenario=holdout or scenario=rolling_cv."
        )
    return GroupAnswer(group.label, ["settings", *names, "job"], rows, sentences, warnings=_caveats(group))


def _spread(group: Group) -> GroupAnswer:
    [only] = group.contenders
    rows = []
    for name in _measured(group):
        sample = only.sample(name)
        deviation = sample.std(ddof=1) if np.ptp(sample) else 0  # equal values would give a rounding error
        rows.append([name, _estimate(only, name), *map(number, (deviation, sample.min(), sample.max()))])
    runs = counted(len(only.sample(group.measure)), "run")
    sentence = f"These {runs} have the same settings and differ only by chance, so there is a spread and no winner."
    header = ["", "mean ± 95%", "deviation", "lowest", "highest"]
    return GroupAnswer(group.label, header, rows, [sentence], warnings=_caveats(group))


def _measured(group: Group) -> list[str]:
    """The names of the columns to show: the score if there is one, and the headline metrics that some job has."""
    stored = {name for each in group.contenders for result in each.results for name in result.metrics}
    names = [name for name in HEADLINE if name in stored and name != "rmse"]
    names.sort(key=lambda name: name != group.measure)
    return names if group.why_no_score else [SCORE, *names]


def _caveats(group: Group) -> list[str]:
    return caveats_of(each.results[0] for each in group.contenders)


def _left_out(group: Group, most_rows: int) -> list[str]:
    more = len(group.contenders) - most_rows
    return [f"summary.csv has {counted(more, 'more row')}."] if more > 0 else []


def _estimate(contender: Contender, metric: str) -> str:
    mean = contender.mean(metric)
    return "" if math.isnan(mean) else with_interval(mean, half_width(contender.sample(metric)))


def _jobs(contender: Contender) -> str:
    results = contender.results
    return results[0].id if len(results) == 1 else counted(len(results), "job")


def _shown(value: object) -> str:
    """A setting's value as text. A long float, as a search draws, is cut to four digits; the rerun command has all."""
    return f"{value:.4g}" if isinstance(value, float) and len(repr(value)) > 10 else str(value)


def _command(contender: Contender) -> str:
    """The command that runs the contender again. If it has several seeds, that is a sweep over them."""
    commands = [member.command for member in contender.members]
    words = [_merged(column) for column in zip(*commands, strict=True)]
    return shlex.join(["tsrepro", *(["-m"] if len(commands) > 1 else []), *words])


def _merged(words: Sequence[str]) -> str:
    """`seed=0,1` for `seed=0` and `seed=1`."""
    first, *others = dict.fromkeys(words)
    return ",".join([first, *(word.partition("=")[2] for word in others)])
