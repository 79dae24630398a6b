"""The check goes red when a method is weakened. That it is green otherwise is what CI runs it for."""

from pathlib import Path
from xml.etree import ElementTree

import pytest

from tsrepro.data.errors import MissingDataError
from tsrepro.models.networks import corrected
from tsrepro.models.networks.lstm import topology
from tsrepro.models.trainers import coevolution, genotype, swarm
from tsrepro.runner.check.baseline import Baseline, Reading
from tsrepro.runner.report.table import Cell
from tsrepro.runner.report.verdicts import Standing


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


def reading(error, cell=1.0, claim=Standing.HOLDS):
    """The cell `lucky` matches only through its wide interval."""
    cells = {"cell": Cell({}, "1.00", reproduced=cell), "lucky": Cell({}, "1.00", reproduced=error, ci=1.0)}
    return Reading({"mse of a: b": error}, cells, {"claim": claim})


@pytest.mark.parametrize(
    ("found", "failed"),
    [
        (reading(63, 2.0), []),
        (reading(65), ["number"]),
        (reading(1 / 65), ["number"]),
        (reading(float("nan")), ["number"]),
        (reading(1, 4.0, Standing.UNDECIDED), ["cell", "claim"]),
        (Reading({}, {}, {}), ["number", "cell", "claim"]),
    ],
)
def test_the_limit_is_six_deviations_between_seeds(found, failed):
    baseline = Baseline.of([reading(0.5), reading(1), reading(2)])  # whose logarithms deviate by log 2
    assert [each.kind for each in baseline.compare(found, True) if not each.passed] == failed
