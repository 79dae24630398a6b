import json
from importlib.resources import files

from tsrepro.models.trainers import genotype


def test_a_search_without_crossover_or_mutation(failures, load, monkeypatch):
    load("traffic")
    monkeypatch.setattr(genotype, "crossed", lambda first, second, rng: (first, second))
    monkeypatch.setattr(genotype, "mutated", lambda genes, widths, rng: genes)
    assert failures("ga_lstm", "search") == {"ga_lstm.number"}


def test_no_constant_forecast_comes_within_the_searchs_limit(load):
    baseline = json.loads((files("tsrepro.runner.papers.ga_lstm") / "baseline.json").read_text())
    reference, factor = baseline["numbers"]["mse of search: dataset=traffic"]
    tested = load("traffic", percent_of_range=True).values[-4204:, 0]
    assert tested.var() > 5 * reference * factor  # no constant has a lower MSE than the variance
