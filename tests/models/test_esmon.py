from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from tsrepro.data.errors import InputError
from tsrepro.data.series import Series
from tsrepro.data.span import Span
from tsrepro.models.networks.modules import breeding
from tsrepro.models.networks.modules.bank import ANGLE, GAIN, OFFSET, STATE, Bank, sine_module
from tsrepro.models.networks.modules.kernel import WIDTH, advance, run_all
from tsrepro.models.protocols import Shape, Task
from tsrepro.models.trainers.evolution_kernel import Rules, breed, evolve, repaired

WAVE = breeding.Recipe(signal=0.3, neurons=3, radius=0.8, feedback_range=1e-6)


def plain_run(module, genes, time, steps):
    if module.is_sine:
        return genes[GAIN] * np.sin(genes[STATE] * np.arange(time, time + steps) + genes[STATE + 1])
    angles = np.linspace(module.low[ANGLE], module.high[ANGLE], len(module.readouts))
    nearest, state, outputs = np.abs(angles - genes[ANGLE]).argmin(), genes[STATE : STATE + module.neurons], []
    for _ in range(steps):
        output = module.readouts[nearest] @ np.r_[state, angles[nearest]]
        state = module.keep * state + np.tanh(module.weights @ np.r_[state, output, angles[nearest]])
        outputs.append(genes[GAIN] * output + genes[OFFSET : OFFSET + len(output)])
    return np.ravel(outputs)


@pytest.fixture(params=["waves", "curves"])
def ensemble(request, rng):
    """Modules of unequal size, and two blocks of genes for each."""
    if request.param == "waves":
        modules = [breeding.module_for(WAVE, 0.1), sine_module(0.1, 0.5)]
    else:
        small = [replace(recipe, candidates=2, rounds=((1, 1),), angles=5) for recipe in breeding.CURVES.values()]
        modules = [breeding.module_for(recipe, 0.1) for recipe in small]
        modules = [each._replace(readouts=rng.normal(0, 0.1, each.readouts.shape), limit=9.0) for each in modules]
    bank = Bank.of(modules)
    genes = bank.low[..., None] + (bank.high - bank.low)[..., None] * rng.random((*bank.low.shape, 2 * WIDTH))
    return modules, bank, genes, np.empty((2, 10 * bank.readouts.shape[2], 2 * WIDTH))


def test_modules_run_and_advance_as_their_equations_read(ensemble):
    modules, bank, genes, out = ensemble
    expected = np.array([[plain_run(each, column, 7, 11) for column in genes[m].T] for m, each in enumerate(modules)])
    run_all(bank, np.ones(2, bool), genes, 7, out)
    np.testing.assert_allclose(out.mT, expected[..., : out.shape[1]], atol=1e-7)
    advance(bank, np.ones(2, bool), genes)
    run_all(bank, np.ones(2, bool), genes, 8, out)
    np.testing.assert_allclose(out.mT, expected[..., -out.shape[1] :], atol=1e-7)


@pytest.mark.parametrize("together", [1, WIDTH])
def test_generations_equal_a_plain_version_of_the_algorithm(ensemble, together, rng):
    modules, bank, genes, parts = ensemble
    size, axes, target = 13, bank.readouts.shape[2], rng.normal(0, 0.5, parts.shape[1])
    rules, expected, draws = Rules(size, together, 0.7, 0.7, 0.2, False), genes.copy(), np.random.default_rng(1)

    def error(row, m, column):
        members = [column if k == m else expected[k, :, row] for k in range(2)]
        squared = (target - sum(plain_run(each, g, 3, 10) for each, g in zip(modules, members, strict=True))) ** 2
        return squared.reshape(-1, axes).mean(axis=0).max()

    for m in (0, 1, 0, 1):
        errors, children = [error(i, m, expected[m, :, i]) for i in range(size)], np.empty((genes.shape[1], WIDTH))
        best = int(np.argmin(errors))
        for i in range(size):
            if i % together == 0:
                breed(bank, m, expected[m], i, best, rules, draws, children)
            if (own := error(i, m, children[:, i % together])) <= errors[i]:
                errors[i], expected[m, :, i] = own, children[:, i % together]
        expected[m, :, :size] = expected[m][:, np.argsort(errors)]

    run_all(bank, np.ones(2, bool), genes, 3, parts)
    evolve(bank, np.ones(2, bool), genes, parts, target, 3, 2, rules, np.random.default_rng(1))
    np.testing.assert_allclose(genes, expected, rtol=1e-9)


def test_a_child_is_a_new_gain_or_a_step_to_the_best_plus_a_difference(rng):
    bank, genes, children = Bank.of([sine_module(-99, 99)]), np.zeros((6, 2 * WIDTH)), np.empty((6, WIDTH))
    genes[GAIN], genes[STATE, :4] = 0.01, [1, 2, 4, 8]
    seen = []
    for _ in range(2000):
        breed(bank, 0, genes, 0, 1, Rules(4, 1, 0.5, 0.5, 0.2, False), rng, children)
        seen.append(children[[GAIN, STATE], 0].copy())
    gain, frequency = np.transpose(seen)
    assert set(frequency) == {1, 1 + 0.5 * (2 - 1) + 0.5 * (4 - 8), 1 + 0.5 * (2 - 1) + 0.5 * (8 - 4)}
    assert not np.any((gain != 0.01) & (frequency != 1))
    assert (np.mean(gain != 0.01), np.mean(frequency != 1)) == pytest.approx((0.2, 0.8 * 0.75), abs=0.03)


def test_a_gene_out_of_range_is_drawn_around_its_parent(rng):
    draws = [repaired(5.0, 0.7, 0.0, 1.0, rng) for _ in range(2000)]
    assert stats.kstest(draws, stats.truncnorm(-7, 3, 0.7, 0.1).cdf).pvalue > 0.01
    assert all(0 <= repaired(5.0, 1.2, 0.0, 1.0, rng) <= 1.2 for _ in range(200))


def test_a_bred_module_keeps_its_wave_up_to_nearly_double_precision():
    module = breeding.module_for(WAVE, 0.1)
    closed = module.weights[:, :3] + np.outer(module.weights[:, 3], module.readouts[0, 0, :3])
    assert np.abs(np.linalg.eigvals(closed) - np.exp(0.3j)).min() < 1e-11


def test_a_module_is_searched_once_and_again_if_its_cache_is_damaged(monkeypatch, tmp_path):
    monkeypatch.setenv("TSREPRO_CACHE_DIR", str(tmp_path))
    weights = breeding.module_for.__wrapped__(WAVE, 0.1).weights
    [file] = tmp_path.glob("modules/*")
    file.write_bytes(file.read_bytes()[:50])
    np.testing.assert_array_equal(breeding.module_for.__wrapped__(WAVE, 0.1).weights, weights)
    monkeypatch.delattr(breeding, "_winner")
    np.testing.assert_array_equal(breeding.module_for.__wrapped__(WAVE, 0.1).weights, weights)


def test_the_papers_settings_give_1321_generations_however_the_signal_is_handed_over(make, load, rng):
    model, values = make("model", "sine_modules", ranges=[[0.1, 0.3]], level=False), load("mso").values
    model.reset(Shape(), rng)
    trainer = make("trainer", "coevolution", population=4)
    fits = [trainer.fit(model, Task(Span(values[:n], 0), rng, progress=(0, n / 300))) for n in (100, 200, 300)]
    assert fits[-1].metrics["evaluations"] == 1321 * 4


@pytest.mark.parametrize(("match_gains", "low", "high"), [(False, 1e-6, 1e-3), (True, 0, 1e-10)])
def test_redundant_gains_are_what_limits_neural_modules(make, load, rng, match_gains, low, high):
    model, trainer = make("model", "esn_modules", frequencies=[0.2, 0.311, 0.42]), make("trainer", "coevolution")
    trainer.match_gains = match_gains
    outcome = make("scenario", "synchronize").run(load("mso", waves=2), model, trainer, rng)
    assert low < outcome.metrics["rmse"] < high
    assert outcome.metrics["identification_rate"] == 100
    assert outcome.tables["components"]["amplitude"][2] == 0  # switched off


def test_a_users_signal_comes_apart_in_its_own_units_under_a_mixed_ensemble(cli, tmp_path):
    t = np.arange(500)
    np.savetxt("own.txt", 1000 + 40 * np.sin(0.25 * t + 1) + 15 * np.sin(0.9 * t + 4))
    modules = "model=esn_modules model.frequencies=[0.25,0.6] model.ranges=[[0.8,1.0]]"
    assert cli(f"dataset=csv dataset.path=own.txt {modules} scenario=synchronize tracking=false")[0] == 0
    [folder] = (tmp_path / "outputs/results").iterdir()
    found = np.genfromtxt(folder / "components.csv", delimiter=",", names=True)
    assert found["active"].tolist() == [1, 0, 1]
    waves = [found[name][::2] for name in ("frequency", "amplitude", "phase")]
    np.testing.assert_allclose(waves, [[0.25, 0.9], [40, 15], [1, 4]], rtol=0.02)
    parts = np.genfromtxt(folder / "contributions.csv", delimiter=",", names=True)
    np.testing.assert_allclose(parts["level"] + parts["part_1"] + parts["part_2"] + parts["part_3"], parts["total"])


@pytest.mark.parametrize("name", ["esn_modules", "sine_modules", "fft", "known_frequencies"])
def test_a_decomposer_never_sees_the_test_part_and_survives_storing(name, make, load):
    def run(values):
        trainer = make("trainer", "coevolution", generations=1) if "modules" in name else make("trainer", "direct")
        scenario = make("scenario", "synchronize", sync=80, scaling="none")
        return scenario.run(Series(values), make("model", name), trainer, np.random.default_rng(0))

    values = load("mso", length=100).values
    outcome, other = run(values), make("model", name)
    total = outcome.tables["contributions"]["total"]
    np.testing.assert_array_equal(
        run(np.vstack([values[:80], values[80:] + 9])).tables["contributions"]["total"], total
    )
    other.reset(Shape(), None)
    other.restore({key.removeprefix("model/"): value for key, value in outcome.model.items()})
    np.testing.assert_array_equal(other.parts(100).total[-80:, 0], total)


@pytest.mark.parametrize(("name", "settings"), [("known_frequencies", {"window": 60}), ("ar", {"lags": 8})])
def test_least_squares_continues_pure_waves_exactly(name, settings, make, load, rng):
    model, trainer = make("model", name, **settings), make("trainer", "direct")
    assert make("scenario", "synchronize").run(load("mso_imbalanced"), model, trainer, rng).metrics["rmse"] < 1e-7


def test_the_fft_continues_by_repeating_its_window(make, load, rng):
    series = load("mso")
    metrics = make("scenario", "synchronize").run(series, make("model", "fft"), make("trainer", "direct"), rng).metrics
    assert metrics["mse"] == pytest.approx(np.mean((series.values[300:] - series.values[:300]) ** 2))
    assert metrics["sync_rmse"] < 1e-14


def test_waves_are_refused_for_a_signal_of_two_columns(make, rng):
    with pytest.raises(InputError, match=r"2 target column.*model\.frequencies"):
        make("model", "esn_modules").reset(Shape(2, 2), rng)
