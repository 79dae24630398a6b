"""Runs a search: a Hydra sweeper, such as Optuna's, proposes the jobs. It sees their scores and no test error."""

from __future__ import annotations

import json
import tempfile
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from hydra.core.hydra_config import HydraConfig
from hydra.types import RunMode
from omegaconf import DictConfig

from tsrepro.data.errors import InputError, writing
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.overrides import key_of_word, override
from tsrepro.runner.config.plugins import refuse_in_sample
from tsrepro.runner.config.settings import EXPERIMENT_ALIAS
from tsrepro.runner.display.console import log
from tsrepro.runner.jobs import training
from tsrepro.runner.jobs.job import Job
from tsrepro.runner.jobs.reuse import review_stored
from tsrepro.runner.jobs.worker import Worker
from tsrepro.runner.storage.score import scores_of, why_no_score
from tsrepro.runner.storage.sweep import Sweep
from tsrepro.runner.sweeps.grid import params_of, sweep_over
from tsrepro.runner.sweeps.invocation import Invocation


@dataclass(frozen=True)
class _Trial:
    """What a worker notes of one job that the sweeper has proposed."""

    job: str
    name: str
    overrides: list[str]
    failure: str = ""


@dataclass(frozen=True)
class _Objective:
    """The function that the sweeper minimises. It notes each trial in `folder`, as it may run on another machine."""

    worker: Worker
    folder: Path

    def __call__(self, config: DictConfig) -> float:
        """Run the job that the sweeper proposes, and return its validation score. A failed trial is noted too."""
        hydra = HydraConfig.get()
        words = [word.replace(f"++{EXPERIMENT_ALIAS}=", "experiment=", 1) for word in hydra.overrides.task]
        trial = _Trial("", "trial", words)
        try:
            job = Job(self.worker.set_up_process(config))
            trial = replace(trial, job=job.id, name=job.name)
            score = _score(job)
        except Exception as error:
            trial = replace(trial, failure=str(error) if isinstance(error, InputError) else repr(error))
            raise
        finally:
            (self.folder / f"{hydra.job.num:09d}.json").write_text(json.dumps(asdict(trial)), encoding="utf-8")
        log.print(f"Trial {hydra.job.num + 1}: score {score:.6g}")
        return score


def _score(job: Job) -> float:
    refuse_in_sample(job.settings, "a search")
    review_stored([job])
    result = training.run(job)
    scores = scores_of(result)
    if scores is None:
        raise InputError(
            f"{why_no_score(result)}, and a search never uses test errors. "
            "Use scenario=holdout or scenario=rolling_cv, with validation rows and a scaling fitted on training rows."
        )
    if result.diverged:
        raise InputError(f"Job {result.id} diverged. hydra.sweeper.max_failure_rate lets a search go on.")
    return float(scores.mean())


def search(composer: Composer, overrides: Sequence[str], invocation: Invocation) -> tuple[Sweep, Job]:
    """Run the search, and return its trials as a sweep, with a job that has the settings which they share.

    If the sweeper gives up after some trials have succeeded, those are returned as a sweep that is not finished.
    """
    first = Job.of(composer.first_of(overrides), composer)
    refuse_in_sample(first.settings, "a search")
    if first.settings["dry_run"]:
        raise InputError("A search has no dry run: each trial depends on those before it.")
    _refuse_files_with_other_spaces(overrides, composer)
    words = [word for word in composer.for_hydra(overrides) if key_of_word(word) != "output_dir"]
    words += [override("output_dir", str(first.store.root)), "hydra.mode=MULTIRUN"]
    partial = first.store.root / "partial"
    with writing(partial):
        notes = tempfile.TemporaryDirectory(prefix="search-", dir=partial)
    with notes as folder:
        objective = _Objective(Worker.here(composer), Path(folder))
        finished = False
        try:
            composer.hydra.multirun(composer.config_name, objective, words, False)
            finished = True
        except Exception:
            if {bool(trial.failure) for trial in _trials_in(objective.folder)} != {True, False}:
                raise
            log.print("The search stopped at a failed trial. hydra.sweeper.max_failure_rate lets it go on.")
        trials = _trials_in(objective.folder)
    if not trials:
        raise InputError("The sweeper has proposed no job.")
    sweep = sweep_over("search", [(t.job, t.name, t.overrides) for t in trials], first, composer, invocation)
    members = [replace(member, failure=trial.failure) for member, trial in zip(sweep.members, trials, strict=True)]
    return replace(sweep, members=members, finished=finished), first


def _trials_in(folder: Path) -> list[_Trial]:
    return [_Trial(**json.loads(file.read_text(encoding="utf-8"))) for file in sorted(folder.glob("*.json"))]


def _refuse_files_with_other_spaces(overrides: Sequence[str], composer: Composer) -> None:
    """Refuse a search over config files whose search spaces differ, since a sweeper reads its space only once."""
    of_files = [word for word in overrides if composer.picks_a_file(composer.parsed(word))]
    configs = (composer.job_config(words, RunMode.MULTIRUN) for words in composer.expand(of_files))
    if composer.folders and len({tuple(params_of(config)) for config in configs}) > 1:
        raise InputError("These files have different hydra.sweeper.params, and a search has one space. Run each alone.")
