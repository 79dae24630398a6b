import json

import numpy as np
import pytest

from tsrepro.data.errors import InputError
from tsrepro.runner.scenarios.protocol import Outcome
from tsrepro.runner.storage.store import Store

RECORD = {"choices": {}, "experiment": "runs", "config": {}, "provenance": {}}


def save(store, *errors, add_files=lambda folder: None):
    outcomes = [
        Outcome({"mse": e}, {"c": np.arange(n + 1.0)}, {"t": {"x": np.array([0.1])}}) for n, e in enumerate(errors)
    ]
    return store.save("job", RECORD, outcomes, add_files)


def test_a_result_comes_back_whole(tmp_path):
    result = save(Store(tmp_path), 1.0, 2.0)
    assert (result.metrics, result.per_repeat["mse"].tolist()) == ({"mse": 1.5}, [1, 2])
    np.testing.assert_array_equal(result.curves()["c"], [[0, np.nan], [0, 1]])
    assert result.table("t")["x"].tolist() == [0.1]


def test_a_diverged_repeat_is_counted_and_the_file_stays_strict_json(tmp_path):
    result = save(Store(tmp_path), 1.0, np.inf)
    assert (result.diverged, result.metrics["mse"]) == (1, np.inf)
    json.loads((result.folder / "result.json").read_text(), parse_constant=pytest.fail)


def test_a_failed_write_names_the_cause_and_leaves_nothing(tmp_path):
    def fill_disk(folder):
        raise OSError(28, "No space left on device")

    with pytest.raises(InputError, match="No space left"):
        save(Store(tmp_path), 1.0, add_files=fill_disk)
    assert list((tmp_path / "results").iterdir()) == []


def test_the_first_of_two_writers_wins(tmp_path):
    save(Store(tmp_path), 1.0)
    assert save(Store(tmp_path), 2.0).metrics == {"mse": 1.0}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"format": 1, "id', "is damaged"),
        ("[]", "is damaged"),
        ('{"format": 1}', "is damaged"),
        ('{"format": 99}', "Upgrade"),
    ],
)
def test_an_unreadable_result_is_named(tmp_path, content, message):
    (save(Store(tmp_path), 1.0).folder / "result.json").write_text(content)
    with pytest.raises(InputError, match=message):
        Store(tmp_path).load("job")


@pytest.mark.parametrize("name", ["curves.npz", "t.csv"])
def test_a_truncated_file_of_a_result_is_named(tmp_path, name):
    result = save(Store(tmp_path), 1.0)
    (file := result.folder / name).write_bytes(file.read_bytes()[:-3])
    with pytest.raises(InputError, match=f"{name} is damaged"):
        result.table("t") if name == "t.csv" else result.curves()


def test_a_kept_repeat_comes_back_as_it_was():
    outcome = Outcome({"a/b": 1.0}, {"c": np.ones(1)}, {"t": {"x/y": np.ones(1)}}, {"model/w": np.ones(1)})
    assert Outcome.of_flat(outcome.flat()) == outcome
