"""Hyperparameter search through a Hydra sweeper, such as Optuna's. The sweeper sees validation errors only."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from omegaconf import DictConfig

from tsrepro.data.errors import InputError
from tsrepro.runner.config.composer import Composer
from tsrepro.runner.config.plugins import check_combination
from tsrepro.runner.display.console import log, out
from tsrepro.runner.jobs.worker import Errand, execute
from tsrepro.runner.storage.store import Store


@dataclass(frozen=True)
class _Objective:
    errand: Errand

    def __call__(self, config: DictConfig) -> float:
        result = execute(self.errand.arrive(config))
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
    spec = composer.spec([each for each in overrides if not composer.is_sweep(each)])
    check_combination(spec, composer)
    if spec.settings["dry_run"]:
        raise InputError("A search has no dry run: each trial depends on those before it.")
    composer.hydra.multirun("config", _Objective(Errand.here(composer)), [*overrides, "hydra.mode=MULTIRUN"], False)
    if (best := Store(spec.settings["output_dir"]).root / "optimization_results.yaml").exists():
        out.print(best.read_text(encoding="utf-8").rstrip())
    return 0
