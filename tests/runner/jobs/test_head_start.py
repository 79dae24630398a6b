"""A job goes on from a stored one that had fewer repeats."""

import numpy as np
import pytest

from tsrepro.runner.jobs import dry_run, training
from tsrepro.runner.jobs.job import Job

NETWORK = "model=elman trainer=rprop trainer.iterations=3 dataset=airline"
# With one layer, the candidates' names look like numbers.
SEARCH = (
    "model=lstm trainer=genetic dataset=airline trainer.epochs=1 trainer.population=3 trainer.generations=1 "
    "trainer.depth=1 trainer.top=1"
)


@pytest.fixture
def trained(monkeypatch):
    """The numbers of the repeats that are trained."""
    numbers = []
    train = training._repeat

    def noting(job, repeat, *more):
        numbers.append(repeat)
        return train(job, repeat, *more)

    monkeypatch.setattr(training, "_repeat", noting)
    return numbers


@pytest.fixture
def job(composer, tmp_path, no_plots):
    def job(words, folder="store"):
        return Job.of([*words.split(), "tracking=false", f"output_dir={tmp_path / folder}"], composer)

    return job


def without_times(result):
    """All that is stored of it, apart from what a clock has measured."""
    tables = {file.name: result.table_as_text(file.stem) for file in result.folder.glob("*.csv")}
    parts = {"metrics": result.per_repeat, "curves": result.curves(), "model": result.model(), **tables}
    return {name: {key: part[key] for key in part if "seconds" not in key} for name, part in parts.items()}


@pytest.mark.parametrize("method", [NETWORK, SEARCH], ids=["network", "search"])
def test_only_the_further_repeats_are_trained_and_the_result_is_that_of_one_run(job, trained, method):
    first, second, continued = (training.run(job(f"{method} repeats={repeats}")) for repeats in (1, 2, 4))
    assert trained == [0, 1, 2, 3]
    assert continued.provenance["continues"] == second.id
    assert (continued.folder / "overview.png").read_bytes() == (first.folder / "overview.png").read_bytes()
    at_once = training.run(job(f"{method} repeats=4", "other"))
    np.testing.assert_equal(without_times(continued), without_times(at_once))
    assert len(set(at_once.per_repeat["mse"])) == 4


@pytest.mark.parametrize("change", ["seed=1", "model.hidden=2", "rerun=true"])
def test_another_job_and_one_that_is_asked_for_anew_start_from_the_beginning(job, trained, change):
    training.run(job(NETWORK))
    training.run(job(f"{NETWORK} repeats=2 {change}"))
    assert trained == [0, 0, 1]


def test_the_repeats_of_other_code_are_not_mixed_in(job, trained):
    training.run(job(NETWORK))
    edited = job(f"{NETWORK} repeats=2")
    edited.source = "0123456789abcdef"
    training.run(edited)
    assert trained == [0, 0, 1]


@pytest.mark.parametrize("name", ["result.json", "curves.npz", "model.npz", "forecasts.csv"])
def test_a_damaged_result_is_passed_over_for_a_shorter_one(job, trained, name):
    training.run(job(NETWORK))
    damaged = training.run(job(f"{NETWORK} repeats=2"))
    (damaged.folder / name).write_text("cut sho")
    training.run(job(f"{NETWORK} repeats=3"))
    assert trained == [0, 1, 1, 2]


def test_candidates_that_a_spreadsheet_has_saved_with_semicolons_are_made_anew(job, trained):
    file = training.run(job(SEARCH)).folder / "candidates.csv"
    file.write_text(file.read_text().replace(",", ";"))
    training.run(job(f"{SEARCH} repeats=2"))
    assert trained == [0, 0, 1]


def test_a_dry_run_counts_only_the_further_repeats(job, monkeypatch, capsys):
    monkeypatch.setattr(dry_run, "_trainers_estimate", lambda job: 60)
    training.run(job(f"{NETWORK} repeats=2"))
    longer = job(f"{NETWORK} repeats=5")
    dry_run.show_plan([longer], longer.store)
    assert "0:03:00" in capsys.readouterr().out
