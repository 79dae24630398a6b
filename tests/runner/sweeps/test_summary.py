"""The statistics and plots of a sweep, on made-up scores."""

import itertools

import numpy as np
import pytest
from scipy import stats

from tsrepro.metrics.significance import paired_t
from tsrepro.runner.storage.records import Excerpt, Record
from tsrepro.runner.storage.sweep import Member
from tsrepro.runner.sweeps import plots
from tsrepro.runner.sweeps.effects import edge_warnings, importances
from tsrepro.runner.sweeps.summary import Contender, Group


def group_of(points, scores):
    contenders = []
    for at, runs in zip(points, scores, strict=True):
        runs = np.atleast_1d(runs)
        curves = Excerpt({"validation_mse": [[3.0, 2.0, 1.0]]})
        result = Record.of({"cpu_seconds": runs / 10}, curves, config={"seed": 0, "repeats": len(runs)})
        by_run = {(0, repeat): score for repeat, score in enumerate(runs)}
        contenders.append(Contender(at, [Member("", "job", at, [])], [result], by_run))
    return Group("", sorted(contenders, key=lambda each: each.mean("score")), "")


def grid(**axes):
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]


@pytest.mark.parametrize("size", [2, 5, 30])
def test_the_paired_test_is_scipys(rng, size):
    first, second = rng.normal(size=(2, size))
    assert paired_t(first - second) == pytest.approx(stats.ttest_rel(first, second).pvalue)


def test_equal_settings_are_seldom_told_apart_and_distant_ones_nearly_always(rng):
    def share_tied(gap):
        draws = [10 + rng.normal(size=(2, 5)) + [[0], [gap]] for _ in range(400)]
        return np.mean([len(group_of(grid(a=[1, 2]), scores).ties) for scores in draws])

    assert 0.92 < share_tied(0) < 0.98
    assert share_tied(5) < 0.02


def test_one_repeat_tells_nothing_apart_and_repeats_without_noise_tell_all():
    assert len(group_of(grid(a=[1, 2]), [1.0, 9.0]).ties) == 1
    assert [each.at for each in group_of(grid(a=[1, 2, 3]), [[1, 1], [1, 1], [1.1, 1.1]]).ties] == [{"a": 2}]


def test_importance_is_each_settings_share_of_the_variance():
    points = grid(a=[-1, 1], b=[-1, 1], idle=["x", "y"])
    scores = [np.exp(3 * at["a"] + at["b"] + at["a"] * at["b"]) for at in points]
    assert importances(group_of(points, scores)) == pytest.approx({"a": 9 / 11, "b": 1 / 11, "idle": 0})


def test_a_search_that_never_repeats_a_value_does_not_make_every_setting_important(rng):
    points = [{"rate": float(rate), "idle": float(idle)} for rate, idle in rng.uniform(size=(60, 2))]
    shares = importances(group_of(points, [np.exp(at["rate"]) for at in points]))
    assert shares["rate"] > 0.9
    assert shares["idle"] < 0.3


@pytest.mark.parametrize(("scores", "warned"), [([1, 2, 3], "smallest"), ([3, 2, 1], "largest"), ([2, 1, 3], "")])
def test_a_best_value_at_the_edge_of_a_numeric_grid_is_warned_of(scores, warned):
    warnings = edge_warnings(group_of(grid(a=[0.1, 1, 10]), scores))
    assert [warned in each for each in warnings] == [True] * bool(warned)
    assert edge_warnings(group_of(grid(a=["x", "y", "z"]), scores)) == []


@pytest.mark.parametrize(
    ("points", "caption"),
    [
        (grid(a=[1, 10, 100]), "at each value"),
        (grid(a=[r"$\x$", "b"]), "at each value"),
        (grid(a=[1, 2], b=["x", r"$\x$"]), "at each pair"),
        ([{"a": 0.1 * n, "b": 7 * n % 5} for n in range(5)], "each pair of values tried"),
        ([*grid(a=[1, 2], b=["x", r"$\x$"], c=[0.5]), {"a": 3, "c": 0.7}], "One line for each"),
    ],
)
def test_the_plot_suits_the_axes(points, caption, rng):
    group = group_of(points, rng.lognormal(sigma=2, size=(len(points), 1)) * [1, 1.1])
    pictures = {each.stem: each for each in plots.pictures_of(group)}
    assert caption in pictures["score"].caption
    assert list(pictures) == ["score", *["importance"] * (len(group.axes) > 1), "curves", "cost"]


def test_each_cell_of_the_heat_map_has_its_own_score():
    points = grid(a=[10, 2, 1], b=[5, 7])
    [image] = plots._heat_map(group_of(points, [at["a"] * at["b"] for at in points])).axes[0].images
    assert image.get_array().tolist() == [[5, 10, 50], [7, 14, 70]]
