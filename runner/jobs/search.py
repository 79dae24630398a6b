"""Hyperparameter search through a Hydra sweeper, such as Optuna's. The sweeper sees validation errors only."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from omegaconf import DictConfig

from tsrepro.data.errors import InputError
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.plugins import check_combination, refuse_in_sample
from tsrepro.runner.display.console import log, out
from tsrepro.runner.jobs import training
from tsrepro.runner.jobs.job import Job
from tsrepro.runner.jobs.reuse import review_stored
from tsrepro.runner.jobs.worker import Worker
from tsrepro.runner.storage.store import Store


@dataclass(frozen=True)
class _Objective:
    worker: Worker

    def __call__(self, config: DictConfig) -> float:
        job = Job(self.worker.arrive(config))
        refuse_in_sample(job.settings, "a search")
        review_stored([job])
        result = training.run(job)
        if "validation_mse" not in result.metrics:
            raise InputError(
                f"scenario={result.choices['scenario']} has no validation part, and a search never uses test errors. "
                "Use scenario=holdout or scenario=rolling_cv."
            )
        if result.diverged:
            raise InputError(f"Job {result.id} diverged. hydra.sweeper.max_failure_rate lets a search go on.")
        log.print(f"{result.id}  validation_mse {result.metrics['validation_mse']:.6g}")
        return result.metrics["validation_mse"]


def search(composer: Composer, overrides: Sequence[str]) -> int:
    settings = composer.settings(composer.first_of(overrides))
    refuse_in_sample(settings, "a search")
    check_combination(settings, composer)
    if settings["dry_run"]:
        raise InputError("A search has no dry run: each trial depends on those before it.")
    objective = _Objective(Worker.here(composer))
    composer.hydra.multirun(composer.config_name, objective, [*overrides, "hydra.mode=MULTIRUN"], False)
    if (best := Store(settings["output_dir"]).root / "optimization_results.yaml").exists():
        out.print(best.read_text(encoding="utf-8").rstrip())
    return 0
