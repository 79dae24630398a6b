"""The check goes red when a method is weakened. That it is green otherwise is what CI runs it for."""

import os
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tsrepro.data.errors import MissingDataError
from tsrepro.models.networks import corrected
from tsrepro.models.networks.baselines import Naive
from tsrepro.models.networks.lstm import topology
from tsrepro.models.trainers import coevolution, genotype, swarm
from tsrepro.runner.check.baseline import Baseline
from tsrepro.runner.check.snapshot import Snapshot
from tsrepro.runner.config.sweeps import key_of
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell
from tsrepro.runner.report.verdicts import Standing
from tsrepro.runner.storage.records import Record


def failures(cli, paper, only):
    code, printed, _ = cli(f"check paper={paper} hydra/launcher=basic", f"only={only}")
    cases = ElementTree.parse("outputs/check/junit.xml").findall(".//testcase[failure]")
    assert code == bool(cases)
    assert all(case.get("name") in printed for case in cases)
    assert [path.name for path in Path().iterdir()] == ["outputs"]
    return {case.get("classname") for case in cases}


def test_a_swarm_without_attraction(cli, monkeypatch):
    only = "trainer=pso dataset=airline scenario=sliding_3"
    assert failures(cli, "cqso", only) == set()
    fly = swarm.Swarm._fly

    def adrift(self, *arguments):
        self.cognitive = self.social = 0.0
        fly(self, *arguments)

    monkeypatch.setattr(swarm.Swarm, "_fly", adrift)
    assert "cqso.number" in failures(cli, "cqso", only)


def test_a_correction_of_the_wrong_sign(cli, monkeypatch):
    right = corrected.best_corrections
    monkeypatch.setattr(corrected, "best_corrections", lambda *arguments: -right(*arguments))
    assert failures(cli, "toreesnn", "model=toreesnn dataset=mackey_glass_17") == {"toreesnn.number"}


def test_states_that_do_not_move_with_the_window(cli, monkeypatch):
    monkeypatch.setattr(coevolution, "advance", lambda *arguments: None)
    assert failures(cli, "esmon", "mso waves=1") == {"esmon.number"}


def test_pruning_that_masks_nothing(cli, load, monkeypatch):
    load("m4_daily")
    monkeypatch.setattr(topology, "prune", lambda *arguments: None)
    assert failures(cli, "dylstm", "dynamic series=1") == {"dylstm.number"}


def test_a_search_without_crossover_or_mutation(cli, load, monkeypatch):
    load("sp500")
    monkeypatch.setattr(genotype, "crossed", lambda first, second, rng: (first, second))
    monkeypatch.setattr(genotype, "mutated", lambda genes, widths, rng: genes)
    assert failures(cli, "ga_lstm", "search") == {"ga_lstm.number"}


def test_missing_data_fails_the_check(cli, monkeypatch):
    def missing(path):
        raise MissingDataError("no such file")

    monkeypatch.setattr("tsrepro.data.applied.fetch", missing)
    assert failures(cli, "ga_lstm", "baselines dataset=walmart") == {"ga_lstm.job"}


def snapshot(error, cell=1.0, claim=Standing.HOLDS):
    """The cell `lucky` matches only through its wide interval."""
    lucky = Cell({}, "1.00", reproduced=error**8, ci=2.0)
    return Snapshot(
        {"mse of a: b": error}, {"cell": Cell({}, "1.00", reproduced=cell), "lucky": lucky}, {"claim": claim}
    )


@pytest.mark.parametrize(
    ("found", "failed"),
    [
        (snapshot(1.75, 2.0), []),
        (snapshot(1.8), ["number"]),
        (snapshot(1 / 1.8), ["number"]),
        (snapshot(float("nan")), ["number"]),
        (snapshot(1, 4.0, Standing.UNDECIDED), ["cell", "claim"]),
        (Snapshot(), ["number", "cell", "claim"]),
    ],
)
def test_the_limit_is_six_deviations_between_seeds(found, failed):
    baseline = Baseline.of([snapshot(1 / 1.1), snapshot(1), snapshot(1.1)])  # 1.1 to the sixth is 1.77
    assert [each.kind for each in baseline.compare(found, True) if not each.passed] == failed


def test_unsteady_jobs_have_no_limit_of_their_own_and_are_held_by_their_means(rng):
    def noisy(harm=1.0):
        errors = {key_of("a", trainer=t, size=n): rng.lognormal(0, 0.3) for t in "xy" for n in range(40)}
        by_key = {key: Record.of({"mse": error * (harm if "=y" in key else 1)}) for key, error in errors.items()}
        found = Snapshot()
        found.add_numbers(Results(by_key, "sound"), ["mse"], whole=True)
        return found

    baseline = Baseline.of([noisy() for _ in range(6)])
    assert len(baseline.unsteady) == 80
    assert max(factor for _, factor in baseline.numbers.values()) <= 2
    assert all(each.passed for each in baseline.compare(noisy(), True))
    failed = [each.name for each in baseline.compare(noisy(harm=1.6), True) if not each.passed]
    assert "mse of a (sound): all 40 jobs with trainer=y" in failed


def test_the_check_breeds_its_modules_anew(cli, monkeypatch):
    seen = []
    monkeypatch.setattr(Naive, "fit", lambda *_: seen.append(Path(os.environ["TSREPRO_MODULE_DIR"])))
    assert failures(cli, "toreesnn", "model=naive dataset=henon") == set()
    assert seen[0].parent.name.startswith(".tsrepro-check-")
    assert "TSREPRO_MODULE_DIR" not in os.environ
