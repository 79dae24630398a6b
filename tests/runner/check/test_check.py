"""The check's limits. Beside this file, a test for each paper weakens its method and sees the check go red."""

import os
from pathlib import Path

import pytest

from tsrepro.data.errors import MissingDataError
from tsrepro.models.networks.baselines import Naive
from tsrepro.runner.check.baseline import Baseline
from tsrepro.runner.check.snapshot import Snapshot
from tsrepro.runner.check.subset import Subset
from tsrepro.runner.config.points import key_of
from tsrepro.runner.report.results import Results
from tsrepro.runner.report.table import Cell
from tsrepro.runner.report.verdicts import Standing
from tsrepro.runner.storage.records import Record


def test_missing_data_fails_the_check(failures, monkeypatch):
    def missing(path):
        raise MissingDataError("no such file")

    monkeypatch.setattr("tsrepro.data.applied.fetch", missing)
    assert failures("ga_lstm", "baselines dataset=walmart") == {"ga_lstm.job"}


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
        found.add_numbers(Results(by_key, "sound"), ["mse"])
        return found

    baseline = Baseline.of([noisy() for _ in range(6)])
    assert len(baseline.unsteady) == 80
    assert max(factor for _, factor in baseline.numbers.values()) <= 2
    assert all(each.passed for each in baseline.compare(noisy(), True))
    failed = [each.name for each in baseline.compare(noisy(harm=1.6), True) if not each.passed]
    assert "mse of a (sound): all 40 jobs with trainer=y" in failed


def test_the_check_breeds_its_modules_anew(failures, monkeypatch):
    seen = []
    monkeypatch.setattr(Naive, "fit", lambda *_: seen.append(Path(os.environ["TSREPRO_MODULE_DIR"])))
    assert failures("toreesnn", "model=naive dataset=henon") == set()
    assert seen[0].parent.name.startswith(".tsrepro-check-")
    assert "TSREPRO_MODULE_DIR" not in os.environ


def test_each_declared_main_claim_has_a_limit_in_both_readings(composer):
    subset = Subset(composer, [], "", "cpu")
    declared = {paper: main for paper in composer.options("paper") if (main := subset.main_numbers(paper))}
    assert declared
    for paper, main in declared.items():
        assert {name.endswith("(sound)") for name in main} == {True, False}, paper
        assert set(main) <= Baseline.load(composer.folder_of(paper)).guarded, paper
