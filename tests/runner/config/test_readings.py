import pytest
from omegaconf import OmegaConf

from tsrepro.data.errors import InputError
from tsrepro.runner.config.points import points
from tsrepro.runner.config.readings import readings_of

PAPER = """
choices: {lags: 1, rate: 1}
set: {repeats: 30, model.lags: "${paper.choices.lags}", trainer.rate: "${paper.choices.rate}"}
sweeps:
  main: {tables: 1, grid: {dataset: [a, b]}}
  side: {tables: 2, grid: {model: [c]}}
readings:
  sound: {overlay: {choices: {lags: 2}}}
  quick: {extends: sound, overlay: {choices: {rate: 3}}, only: {sweeps: [main], dataset: [b]}, most_repeats: 4}
"""


def jobs(reading, given=()):
    config = OmegaConf.create({"paper": OmegaConf.create(PAPER), "repeats": None})
    config.budget = {"name": "paper", "most_repeats": None}
    return {point.key: (point.reading, *point.values.values()) for point in points(config, reading, given=given)}


def test_a_reading_has_jobs_of_its_own_only_where_it_differs():
    assert set(jobs("reconstructed").values()) == {("reconstructed", 30, 1, 1)}
    assert jobs("quick") == {
        "main dataset=b": ("quick", 4, 2, 3),
        "main dataset=a": ("sound", 30, 2, 1),
        "side model=c": ("sound", 30, 2, 1),
    }


def test_the_command_line_goes_before_an_overlay():
    assert jobs("quick", ["paper.choices.lags"])["main dataset=b"] == ("quick", 4, 1, 3)


@pytest.mark.parametrize(("fields", "message"), [({"overlai": {}}, "x.overlai"), ({"extends": "y"}, "must extend")])
def test_a_mistake_in_a_reading_is_named(fields, message):
    with pytest.raises(InputError, match=message):
        readings_of({"readings": {"x": fields}})
