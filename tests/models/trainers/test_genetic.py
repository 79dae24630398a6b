from collections import Counter

import numpy as np
import pytest

from tsrepro.data.series import Series
from tsrepro.data.span import Span
from tsrepro.models.checkpoints import Checkpoints
from tsrepro.models.protocols import Shape, Task
from tsrepro.models.trainers import genetic, genotype
from tsrepro.models.trainers.adam import Adam

WIDTHS = [4, 8, 16, 32]


def test_crossover_keeps_every_gene_and_changes_lengths(rng):
    lengths = set()
    for _ in range(200):
        parents = [genotype.drawn(WIDTHS, 3, rng) for _ in range(2)]
        children = genotype.crossed(*parents, rng)
        assert Counter(children[0][1:] + children[1][1:]) == Counter(parents[0][1:] + parents[1][1:])
        lengths |= {(child[0], genotype.is_valid(child, 3)) for child in children}
    assert lengths == {(0, False), (1, True), (2, True), (3, True), (4, False), (5, False), (6, False)}


def test_a_mutation_changes_at_most_one_gene_and_that_of_the_length_is_filtered(rng):
    for _ in range(100):
        child = genotype.mutated((2, 8, 16), WIDTHS, rng)
        assert np.sum(np.array(child) != (2, 8, 16)) <= 1
        assert genotype.is_valid(child, 3) == (child[0] == 2)


def test_a_tournament_picks_each_rank_as_often_as_theory_says(rng):
    picks = np.bincount([genotype.tournament([0, 1, 2, 3], 3, rng) for _ in range(4000)]) / 4000
    np.testing.assert_allclose(picks, -np.diff((np.arange(4, -1, -1) / 4) ** 3), atol=0.025)


class Scripted:
    """A generator whose whole numbers are given."""

    def __init__(self, *numbers):
        self._numbers = iter(numbers)

    def integers(self, *_, **__):
        return np.array(next(self._numbers))

    def random(self):
        return 0.5


def test_crossover_swaps_the_tails_and_counts_the_layers_anew():
    assert genotype.crossed((3, 4, 8, 16), (2, 32, 64), Scripted(3, 1)) == ((4, 4, 8, 32, 64), (1, 16))


def test_each_parent_is_the_fittest_of_its_tournament(make):
    trainer = make("trainer", "genetic", tournament=2, crossover=0, mutation=0)
    population = [(1, 4), (1, 8), (1, 16)]
    entrants = Scripted([0, 1], [0, 2], [2, 2])
    assert trainer._offspring(population, [0.2, 0.1, 0.3], entrants) == [(1, 8), (1, 4), (1, 16)]


def test_the_search_climbs_a_known_landscape_where_its_first_generation_has_no_optimum(make, monkeypatch):
    """The error is the number of units short of 8-8-8. A search that bred its worst would drift to one thin layer."""
    monkeypatch.setattr(Adam, "fit", lambda *_: None)
    monkeypatch.setattr(genetic, "error_of", lambda model, _: 24 - sum(model.layers))
    trainer = make("trainer", "genetic", narrowest=1, population=20, generations=15, mutation=0.5)
    climbs = []
    for seed in range(5):
        rng = np.random.default_rng(seed)
        model = make("model", "lstm", lags=1)
        model.reset(Shape(), rng)
        lowest = trainer.fit(model, Task(Span(np.zeros((10, 1)), 1), rng)).curves["validation_mse"]
        assert (lowest[-1], model.stack.widths) == (0, (8, 8, 8))
        climbs.append(lowest[0])
    assert min(climbs) > 0


@pytest.fixture
def search(make, rng, tmp_path):
    series = Series(np.sin(np.arange(120) / 2) + 0.1 * rng.normal(size=120))

    def search():
        trainer = make("trainer", "genetic", narrowest=2, doublings=2, population=6, generations=3, epochs=2)
        trainer.checkpoints = Checkpoints(tmp_path)
        return make("scenario", "holdout").run(series, make("model", "lstm"), trainer, np.random.default_rng(1))

    return search


def test_the_fittest_becomes_the_model_and_only_the_top_are_tested(search):
    outcome = search()
    tried = outcome.candidates
    assert len(set(tried["name"])) == len(tried["name"]) == outcome.metrics["trainings"] > 6
    assert (np.diff(tried["validation_mse"]) >= 0).all()
    assert np.flatnonzero(np.isfinite(tried["mse"])).tolist() == [0, 1, 2]
    assert (outcome.metrics["mse"], outcome.metrics["top_mse"]) == (tried["mse"][0], tried["mse"][:3].mean())
    assert (np.diff(outcome.curves["validation_mse"]) <= 0).all()


def test_a_stopped_search_trains_nothing_twice_and_ends_the_same(search, tmp_path, monkeypatch):
    whole, trained, fit = search(), [], Adam.fit
    for file in tmp_path.iterdir():
        file.unlink()

    def counted(trainer, model, task):
        trained.append(model.layers)
        if len(trained) == 5:
            raise KeyboardInterrupt
        return fit(trainer, model, task)

    monkeypatch.setattr(Adam, "fit", counted)
    with pytest.raises(KeyboardInterrupt):
        search()
    assert search().metrics == whole.metrics
    assert len(trained) == whole.metrics["trainings"] + 1
