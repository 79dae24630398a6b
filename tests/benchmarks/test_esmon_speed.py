import os
from copy import deepcopy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tsrepro.models.networks.modules.bank import GAIN, STATE
from tsrepro.models.protocols import Shape
from tsrepro.models.trainers.coevolution import Search

FOLDER = Path(os.environ.get("TSREPRO_DATA_DIR", "."), "esmon_mso4")


def synchronise(make, series, **settings):
    model, trainer = make("model", "esn_modules", level=False), make("trainer", "coevolution", **settings)
    return make("scenario", "synchronize", scaling="none").run(series, model, trainer, np.random.default_rng(0))


def numpy_run(bank, m, genes, steps):
    """The own outputs of a wave's network, for all individuals at once: shape (steps, individuals)."""
    recurrent, feedback, readout = bank.weights[m, :, :3], bank.weights[m, :, 3:4], bank.readouts[m, 0, 0, :3]
    states, outputs = genes[STATE:], np.empty((steps, genes.shape[1]))
    for t in range(steps):
        outputs[t] = readout @ states
        states = np.tanh(recurrent @ states + feedback * outputs[t])
    return outputs


def numpy_children(bank, m, genes, best, rng):
    size = genes.shape[1]
    a, b = genes[:, rng.integers(size, size=size)], genes[:, rng.integers(size, size=size)]
    mutants = genes + 0.7 * (genes[:, [best]] - genes + a - b)
    mutants[GAIN] = genes[GAIN] * rng.normal(1, 1, size)
    new_gain = rng.random(size) < 0.2
    taken = (rng.random(genes.shape) < 0.7) & ~new_gain
    taken[GAIN] = new_gain
    children = np.where(taken, mutants, genes)
    low, high = bank.low[m, :, None], bank.high[m, :, None]
    near_parent = genes + rng.normal(size=genes.shape) * np.minimum(genes - low, high - genes) / 3
    return np.where((children < low) | (children > high), near_parent, children).clip(low, high)


def numpy_generations(bank, genes, target, generations, rng):
    """The same search, vectorised over the population. Returns the best row's MSE."""
    genes = genes.copy()
    outputs = np.array([numpy_run(bank, m, genes[m], len(target)) for m in range(len(genes))])
    rest = target - (genes[:, None, GAIN] * outputs).sum(axis=0)
    for _ in range(generations):
        for m in range(len(genes)):
            errors = (rest**2).mean(axis=0)
            rest += genes[m, GAIN] * outputs[m]
            children = numpy_children(bank, m, genes[m], errors.argmin(), rng)
            child_outputs = numpy_run(bank, m, children, len(target))
            left = rest - children[GAIN] * child_outputs
            child_errors = (left**2).mean(axis=0)
            excess, child_excess = (np.abs([outputs[m], child_outputs]).max(axis=1) - bank.limit[m]).clip(0)
            wins = np.where(child_excess == excess, child_errors <= errors, child_excess < excess)
            wins &= np.abs(target - left).max(axis=0) <= bank.limit.sum()
            wins &= np.diff(left**2, axis=0).min(axis=0) <= 0
            order = np.argsort(np.where(wins, child_errors, errors))
            genes[m] = np.where(wins, children, genes[m])[:, order]
            outputs[m] = np.where(wins, child_outputs, outputs[m])[:, order]
            rest -= genes[m, GAIN] * outputs[m]
    return (rest**2).mean(axis=0).min()


def test_generations_are_at_least_10_times_as_fast_as_in_numpy(make, load, seconds, rng):
    model, target = make("model", "esn_modules", level=False), load("mso").values[:60]
    model.reset(Shape(), rng)
    search = Search(model.bank, make("trainer", "coevolution")._rules(), 60, 50, rng)
    search.move(target)
    errors = {"at first": search.best_row()[1]}

    def compiled():
        own = deepcopy(search)
        own.evolve(100, rng)
        errors["compiled"] = own.best_row()[1]

    def plain():
        errors["NumPy"] = numpy_generations(model.bank, search.genes[..., :100], target, 100, rng)

    ours, theirs = seconds(compiled), seconds(plain)
    print(f"\nESMoN, 100 generations of 8 modules: {ours:.3f} s; in NumPy {theirs:.3f} s ({theirs / ours:.1f} times)")
    assert max(errors["compiled"], errors["NumPy"]) < errors["at first"] / 10
    assert theirs >= 10 * ours


def test_bounding_the_outputs_costs_at_most_a_fifth_more(make, load, seconds):
    series = load("mso_imbalanced")
    bound = seconds(lambda: synchronise(make, series))
    free = seconds(lambda: synchronise(make, series, bound_outputs=False))
    print(f"\nESMoN on MSO4, a run: {bound:.2f} s; without equation (11) {free:.2f} s ({bound / free:.2f} times)")
    assert bound <= 1.2 * free


@pytest.mark.skipif(not FOLDER.is_dir(), reason="needs the authors' ten sequences in $TSREPRO_DATA_DIR/esmon_mso4")
@pytest.mark.parametrize("settings", [{}, {"one_by_one": True}, {"match_gains": True}], ids=str)
def test_the_authors_sequences_are_identified_and_continued(make, load, settings):
    truth, errors = pd.read_csv(FOLDER / "results.csv"), []
    for row, amplitudes in zip(truth.itertuples(), truth.filter(like="amp_").to_numpy(), strict=True):
        series = load("csv", path=str(FOLDER / row.file))
        outcome = synchronise(make, series, **settings)
        visible = amplitudes > 0.01 * np.abs(series.values[:300]).max()
        assert outcome.tables["components"]["active"].tolist() == [*visible, 0, 0, 0, 0]
        errors.append(outcome.metrics["rmse"])
    print(f"\nESMoN {settings}: median test RMSE {np.median(errors):.1e}, worst {max(errors):.1e}", end="")
    print(f"; the authors' program {truth['ref_test_rmse'].median():.1e}")
    assert np.median(errors) < 5e-4
