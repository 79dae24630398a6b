"""Plans the jobs of a paper's tables, as they stand or as a what-if."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from omegaconf import DictConfig

from tsrepro.data.errors import InputError
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.overrides import key_of_word, override
from tsrepro.runner.config.points import Point, points
from tsrepro.runner.config.readings import RECONSTRUCTED
from tsrepro.runner.jobs.job import Job
from tsrepro.runner.report.user_paper import paper_of
from tsrepro.runner.storage.records import records_in
from tsrepro.runner.storage.sweep import Member
from tsrepro.runner.sweeps.changes import Change, refuse_unknown_keys
from tsrepro.runner.sweeps.invocation import Invocation
from tsrepro.runner.sweeps.paper_request import RECORDED, PaperRequest, readings_asked
from tsrepro.runner.sweeps.plan import Plan, id_of, sweep_of


@dataclass(frozen=True)
class _Placed:
    """A job at a point of a paper."""

    point: Point
    job: Job
    row: Sequence[str] = ()  # the words of the row that the user adds, if the point is in one
    change: Change | None = None

    @property
    def place(self) -> tuple[str, str]:
        return self.point.reading, self.point.key

    @property
    def name(self) -> str:
        """The point's key. In an added row, the user's words stand in for the encoded name of its sweep."""
        return " ".join([*self.row, *self.point.key.split()[1:]]) if self.row else self.point.key


def plan_papers(request: PaperRequest, composer: Composer, invocation: Invocation) -> list[Plan]:
    """A plan for each paper that has jobs to run. Every mistake is refused here, before any training."""
    configs = {paper: request.config_of(paper, composer) for paper in request.papers}
    readings = readings_asked(configs)
    for paper in request.papers:
        if not composer.is_our_paper(paper):
            paper_of(paper, composer)  # so that a mistake in its report shows before the training
    planners = [_Planner(paper, configs[paper], readings[paper], request, composer) for paper in request.papers]
    planners = [planner for planner in planners if planner.unchanged]
    if not planners:
        raise InputError(_why_no_jobs(configs[request.papers[0]]))
    if not request.changes:
        return [_plan(each.paper, each.config, each.unchanged, invocation) for each in planners]
    if all(each.narrowed for each in planners):
        return [_plan(each.paper, each.config, each.narrowed, invocation) for each in planners]
    where = ", ".join(_title(each.paper, each.config) for each in planners)
    refuse_unknown_keys(request.changes[0], (p.job.settings for each in planners for p in each.unchanged), where)
    plans = [each.what_if(invocation) for each in planners if each.is_affected]
    if not plans:
        raise InputError(f"{request.changes[0].label} changes no job of {where}.")
    return plans


def plan_points(
    paper: str, config: DictConfig, at: Sequence[Point], composer: Composer, command: Sequence[str]
) -> Plan:
    """The plan for some points of a paper, for verbs that pick their own. `command` is the verb with its words."""
    placed = [_Placed(point, Job.at(point, config, paper, composer)) for point in at]
    return _plan(paper, config, placed, Invocation(command))


def as_recorded(at: Sequence[Point], paper: str, composer: Composer) -> list[Point]:
    """The points that have a reference record, each with the repeats that its record had."""
    records = {reading: records_in(composer.folder_of(paper), reading) for reading in {point.reading for point in at}}
    recorded = [(point, records[point.reading].get(point.key)) for point in at]
    return [replace(point, repeats=each.repeats) for point, each in recorded if each]


@dataclass(frozen=True)
class _Planner:
    paper: str
    config: DictConfig
    readings: Sequence[str]
    request: PaperRequest
    composer: Composer

    @cached_property
    def unchanged(self) -> list[_Placed]:
        return [self._placed(point, row, self.config) for point, row in self._points(self.config)]

    @cached_property
    def _changed(self) -> list[list[_Placed]]:
        """All jobs of the table under each change, whether the change touches them or not."""
        return [list(self._under(change)) for change in self.request.changes]

    @cached_property
    def _configs_by_place(self) -> dict[tuple[str, str], dict[str, Any]]:
        return {each.place: each.job.config for each in self.unchanged}

    @cached_property
    def narrowed(self) -> list[_Placed]:
        """The remaining jobs, if the command's only change just removes points from a grid. Otherwise empty.

        Such a command is run as a part of the paper, and not as a what-if.
        """
        if len(self.request.changes) > 1 or not self.request.changes[0].of_paper:
            return []
        left = {each.place: each.job.config for each in self._changed[0]}
        if len(left) == len(self.unchanged) or any(left[place] != self._configs_by_place.get(place) for place in left):
            return []
        return [each for each in self.unchanged if each.place in left]

    @property
    def is_affected(self) -> bool:
        """Whether the what-if concerns this paper, which it does even if it sets a value that the paper already has."""
        first = self.request.changes[0]
        if any(first.for_job(each.job.settings) for each in self.unchanged):
            return True
        before = self._configs_by_place
        if any({each.place: each.job.config for each in jobs} != before for jobs in self._changed):
            return True
        repeats_the_file = all(self._config_under(each).paper == self.config.paper for each in self.request.changes)
        return bool(first.of_paper) and repeats_the_file

    def what_if(self, invocation: Invocation) -> Plan:
        """The plan of the what-if: the unchanged jobs, and for each change the jobs that differ from them."""
        before = self._configs_by_place
        differing = [each for jobs in self._changed for each in jobs if each.job.config != before.get(each.place)]
        return _plan(self.paper, self.config, [*self.unchanged, *differing], invocation, self.request.changes)

    def _config_under(self, change: Change) -> DictConfig:
        return self.request.config_of(self.paper, self.composer, change) if change.of_paper else self.config

    def _under(self, change: Change) -> Iterator[_Placed]:
        config = self._config_under(change)
        jobs = self.unchanged
        if change.of_paper:
            given = [key_of_word(word) for word in change.of_paper]
            jobs = [self._placed(point, row, config) for point, row in self._points(config, given)]
        for each in jobs:
            point = replace(each.point, changed=change.for_job(each.job.settings))
            yield self._placed(point, each.row, config, change) if point.changed or change.of_paper else each

    def _placed(self, point: Point, row: Sequence[str], config: DictConfig, change: Change | None = None) -> _Placed:
        # A changed job is no job of the reading, and must not be taken for one in MLflow or in the store.
        of_job = replace(point, reading=f"what-if of {point.reading}") if change else point
        return _Placed(point, Job.at(of_job, config, self.paper, self.composer, row), row, change)

    def _points(self, config: DictConfig, given: Sequence[str] = ()) -> Iterator[tuple[Point, Sequence[str]]]:
        """The points that the command asks for, each with the words of its added row."""
        rows: list[tuple[str | None, Sequence[str]]] = [(row.sweep, row.words) for row in self.request.rows]
        for added, row in rows or [(None, ())]:
            every = {(p.reading, p.key): p for name in self.readings for p in points(config, name, added, given)}
            chosen = _chosen(list(every.values()), config) if every else []
            if config.repeats == RECORDED:
                chosen = as_recorded(chosen, self.paper, self.composer)
            yield from ((point, row) for point in chosen)


def _chosen(every: Sequence[Point], config: DictConfig) -> list[Point]:
    """The points that `only=` and `table=` leave."""
    chosen = [point for point in every if point.has(str(config.only or ""))]
    wanted = set(_tables_asked(config))
    if not wanted:
        return chosen
    known = {table for point in every for table in point.tables}
    for table in sorted(wanted - known):
        listed = ", ".join(sorted(known, key=lambda name: (not name.isdecimal(), name.zfill(3))))
        raise InputError(f"This paper has no table '{table}' at this budget. It has {listed}.")
    return [point for point in chosen if wanted.intersection(point.tables)]


def _tables_asked(config: DictConfig) -> list[str]:
    return [str(table) for table in config.table or []]


def _why_no_jobs(config: DictConfig) -> str:
    if config.only:
        return f"No point has all of '{config.only}' in its name. Each cell of the report shows its point's name."
    if config.repeats == RECORDED:
        return "None of these points has a reference record."
    return "The grids of these sweeps are empty, so there is no job."


def _title(paper: str, config: DictConfig) -> str:
    tables = _tables_asked(config)
    return f"{paper} table {', '.join(tables)}" if tables else paper


def _plan(
    paper: str, config: DictConfig, placed: Sequence[_Placed], invocation: Invocation, changes: Sequence[Change] = ()
) -> Plan:
    """The plan that runs the `placed` jobs as one sweep: of the paper, or a what-if if there are `changes`.

    It also sets each job's `label`.
    """
    with_reading = any(each.point.reading != RECONSTRUCTED for each in placed)
    members = [_member(each, paper, config, invocation, with_reading) for each in placed]
    for each, member in zip(placed, members, strict=True):
        each.job.label = " ".join(filter(None, [paper, member.reading * with_reading, each.name, member.change]))
    title = _title(paper, config)
    if changes:
        title += f", what if {', '.join(changes[0].values)}"
    sweep = sweep_of(
        "what-if" if changes else "paper",
        title,
        members,
        invocation,
        experiment=paper,
        paper=paper,
        budget=config.budget.name,
        tables=_tables_asked(config),
        changes=[change.label for change in changes],
    )
    return Plan(sweep, [each.job for each in placed])


def _member(placed: _Placed, paper: str, config: DictConfig, invocation: Invocation, with_reading: bool) -> Member:
    """The stored sweep's entry for one job: its point in the paper's tables, and the command that runs it alone.

    With `with_reading`, the reading counts as one of the sweep's axes.
    """
    point, job, change = placed.point, placed.job, placed.change
    at = {"part": point.sweep, **point.labels}
    if with_reading:
        at["reading"] = point.reading
    command = ["-m", *invocation.flags, f"paper={paper}", f"reading={point.reading}", f"budget={config.budget.name}"]
    command += [f"repeats={job.config['repeats']}", f"only={point.key}", *placed.row]
    if config.seed:
        command.append(f"seed={config.seed}")
    if config.output_dir != "outputs":
        command.append(override("output_dir", str(config.output_dir)))
    if change:
        at |= {key: value if type(value) in (int, float, str) else str(value) for key, value in change.values.items()}
        command += change.words
    return Member(
        job=id_of(job),
        name=job.name,
        at=at,
        command=command,
        reading=point.reading,
        key=point.key,
        tables=point.tables,
        change=change.label if change else "",
    )
