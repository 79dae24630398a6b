from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from sklearn.linear_model import Ridge

from tsrepro.data.errors import InputError
from tsrepro.data.series import Series
from tsrepro.data.span import Span
from tsrepro.models.networks.modules import pretraining, recipes
from tsrepro.models.networks.modules.bank import ANGLE, GAIN, OFFSET, STATE, Bank, level_module, sine_module
from tsrepro.models.networks.modules.kernel import WIDTH, advance, run_all
from tsrepro.models.protocols import Shape, Task
from tsrepro.models.trainers import coevolution_kernel
from tsrepro.models.trainers.coevolution import Search
from tsrepro.models.trainers.coevolution_kernel import Populations, Rules, breed, evolve, repaired, searched_genes

WAVE = recipes.Recipe(signal=0.3, neurons=3, radius=0.8, feedback_range=1e-6)
RULES = Rules(
    population=4,
    together=1,
    weight=0.7,
    crossover=0.7,
    gain_chance=0.2,
    match_gains=False,
    bound_outputs=True,
    sort=True,
    snap=0.0,
)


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
        modules = [pretraining.module_for(WAVE, 0.1), sine_module(0.1, 0.5)]
    else:
        curves = recipes.CURVES["authors"].values()
        small = [replace(recipe, candidates=2, rounds=((1, 1),), angles=5) for recipe in curves]
        modules = [pretraining.module_for(recipe, 0.1) for recipe in small]
        modules = [each._replace(readouts=rng.normal(0, 0.1, each.readouts.shape), limit=0.4) for each in modules]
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


@pytest.mark.parametrize(
    "changed", [{}, {"together": WIDTH}, {"bound_outputs": False}, {"sort": False, "snap": 0.2}], ids=str
)
def test_generations_equal_a_plain_version_of_the_algorithm(ensemble, changed, rng):
    modules, bank, genes, parts = ensemble
    rules = RULES._replace(population=13, **changed)
    size, axes, target = rules.population, bank.readouts.shape[2], rng.normal(0, 0.5, parts.shape[1])
    expected, draws = genes.copy(), np.random.default_rng(1)

    def judged(row, m, individual):
        """The excess of its own output, the row's error, and whether the row's output is in range."""
        members = [individual if k == m else expected[k, :, row] for k in range(2)]
        output = sum(plain_run(each, g, 3, 10) for each, g in zip(modules, members, strict=True))
        bare = individual.copy()
        bare[GAIN], bare[OFFSET:STATE] = 1, 0
        excess = max(np.abs(plain_run(modules[m], bare, 3, 10)).max() - modules[m].limit, 0)
        error = ((target - output) ** 2).reshape(-1, axes).mean(axis=0).max()
        in_range = np.abs(output).max() <= sum(each.limit + each.high[OFFSET] for each in modules)
        return excess if rules.bound_outputs else 0, error, in_range

    for m in (0, 1, 0, 1):
        children = np.empty((genes.shape[1], WIDTH))
        best = int(np.argmin([judged(i, m, expected[m, :, i])[1] for i in range(size)]))
        for i in range(size):
            if i % rules.together == 0:
                breed(bank, m, expected[m], searched_genes(bank, m), i, best, rules, draws, children)
            child = children[:, i % rules.together]
            excess, error, in_range = judged(i, m, child)
            if in_range and (excess, error) <= judged(i, m, expected[m, :, i])[:2]:
                expected[m, :, i] = child
        if rules.sort:
            errors = [judged(i, m, expected[m, :, i])[1] for i in range(size)]
            expected[m, :, :size] = expected[m][:, np.argsort(errors)]

    live, before = np.ones(2, bool), genes.copy()
    peaks = run_all(bank, live, genes, 3, parts)
    evolve(bank, Populations(live, genes, parts, peaks), target, 3, 2, rules, np.random.default_rng(1))
    np.testing.assert_allclose(genes, expected, rtol=1e-9)
    assert np.isin(genes, before, invert=True).sum() > 20


@pytest.mark.parametrize(
    ("child", "parent", "replaced"),
    [
        ((0.1, 0.9), (0.2, 0.5), True),  # both in range: the lower error
        ((0.2, 0.5), (0.1, 0.9), False),
        ((0.1, 0.9), (0.1, 0.5), True),  # an equal error is enough
        ((0.1, 1.1), (0.2, 1.0), False),  # fitter, but out of range
        ((0.9, 1.1), (0.1, 1.2), True),  # less fit, but less far out
        ((0.1, 1.2), (0.2, 1.2), True),  # a new gain leaves the peak as it is
    ],
)
def test_the_range_of_a_modules_output_counts_before_the_error(child, parent, replaced):
    assert coevolution_kernel.replaces(*child, *parent, 1.0) is replaced


@pytest.mark.parametrize(("x", "y", "grows"), [([1, 2, 3], [3, 1, 2], True), ([1, 3, 2], [3, 1, 2], False)])
def test_an_error_grows_if_it_rises_at_every_step_on_either_axis(x, y, grows):
    for first, second in ((x, y), (y, x)):
        target, scores = np.ravel([first, second], "F").astype(float), np.empty((3, WIDTH))
        rest = target[:, None].repeat(WIDTH, axis=1)
        coevolution_kernel.score(target, 2, rest, 0, np.zeros_like(rest), 0, scores)
        assert (scores[coevolution_kernel.GROWTH, 0] > 0) == grows


def test_a_child_is_a_new_gain_or_a_step_to_the_best_plus_a_difference(rng):
    bank, genes, children = Bank.of([sine_module(-99, 99)]), np.zeros((6, 2 * WIDTH)), np.empty((6, WIDTH))
    genes[GAIN], genes[STATE, :4] = 0.01, [1, 2, 4, 8]
    rules, seen = RULES._replace(weight=0.5, crossover=0.5), []
    for _ in range(2000):
        breed(bank, 0, genes, searched_genes(bank, 0), 0, 1, rules, rng, children)
        seen.append(children[[GAIN, STATE], 0].copy())
    gain, frequency = np.transpose(seen)
    assert set(frequency) == {1, 1 + 0.5 * (2 - 1) + 0.5 * (4 - 8), 1 + 0.5 * (2 - 1) + 0.5 * (8 - 4)}
    assert not np.any((gain != 0.01) & (frequency != 1))
    assert (np.mean(gain != 0.01), np.mean(frequency != 1)) == pytest.approx((0.2, 0.8 * 0.75), abs=0.03)


def test_a_gain_near_an_end_snaps_to_it():
    def gains(snap):
        rng = np.random.default_rng(0)
        return np.array([coevolution_kernel.new_gain(0.5, 1.0, snap, rng) for _ in range(300)])

    free = gains(0.0)
    np.testing.assert_array_equal(gains(0.1), np.select([free < 0.1, free > 0.9], [0, 1], free))
    assert {0, 1} < set(gains(0.1))


@pytest.mark.parametrize(("purge", "gains"), [(True, [0.9, 0]), (False, [0.5, 0])])
def test_an_archived_entry_does_not_keep_its_score_without_a_module_that_earned_it(purge, gains, rng):
    search = Search(Bank.of([sine_module(0.3, 0.3)] * 2), RULES, 10, 3, rng)
    search.genes[:, STATE + 1] = 0
    search.genes[:, GAIN, 0] = [0.5, 0.5]  # exact, with both modules
    search.genes[:, GAIN, 1] = [0.9, 0.0]  # close, with the first alone
    signal = np.sin(0.3 * np.arange(11))[:, None]
    search.move(signal[:10])
    search.keep(0)
    search.keep(1)
    search.move(signal[1:])
    search.switch_off(np.array([False, True]), purge)
    assert search.best_entry()[:, GAIN].tolist() == gains


@pytest.mark.parametrize(("frequency", "phase", "idle"), [(0.3, np.pi, True), (0.3, 0.0, False), (0.302, np.pi, False)])
def test_two_sines_of_one_frequency_are_idle_if_they_cancel(frequency, phase, idle, rng):
    search = Search(Bank.of([sine_module(0.1, 0.5)] * 2), RULES, 10, 1, rng)
    search.genes[:, GAIN] = 0.5
    search.genes[:, STATE:] = np.array([[0.3, 0.0], [frequency, phase]])[..., None]
    search.move(np.zeros((10, 1)))
    assert search.idle(off_error=9, off_size=0.1).tolist() == [idle, idle]


@pytest.mark.parametrize("entries", [1, 2])
def test_the_archive_admits_and_ranks_by_the_worse_axis(entries, rng):
    search = Search(Bank.of([level_module(2)]), RULES, 10, entries, rng)
    search.genes[0, OFFSET:STATE, :2] = [[0.0, 0.4], [0.5, 0.4]]  # MSEs of (0, 0.25) and (0.16, 0.16)
    search.move(np.zeros((10, 2)))
    search.keep(1)
    search.keep(0)
    search.move(np.zeros((10, 2)))
    assert search.best_entry()[0, OFFSET:STATE].tolist() == [0.4, 0.4]


def test_a_gene_out_of_range_is_drawn_around_its_parent(rng):
    draws = [repaired(5.0, 0.7, 0.0, 1.0, rng) for _ in range(2000)]
    assert stats.kstest(draws, stats.truncnorm(-7, 3, 0.7, 0.1).cdf).pvalue > 0.01
    assert all(0 <= repaired(5.0, 1.2, 0.0, 1.0, rng) <= 1.2 for _ in range(200))


def test_a_bred_module_keeps_its_wave_up_to_nearly_double_precision():
    module = pretraining.module_for(WAVE, 0.1)
    closed = module.weights[:, :3] + np.outer(module.weights[:, 3], module.readouts[0, 0, :3])
    assert np.abs(np.linalg.eigvals(closed) - np.exp(0.3j)).min() < 1e-11


def test_breeding_picks_the_only_network_that_can_keep_a_wave_up(rng):
    """Two linear neurons that hold the last two outputs give any sine. One neuron, or none, cannot."""
    recipe = recipes.Recipe(signal=0.3, neurons=2, radius=0, feedback_range=0, rounds=((1, 2), (1, 1)))
    deaf = [[0, 0, 0, 0], [0, 0, 0, 0]]
    remembers_one = [[0, 0, 1e-6, 0], [0, 0, 0, 0]]
    remembers_two = [[0, 0, 1e-6, 0], [1, 0, 0, 0]]
    candidates = np.array([deaf, remembers_two, remembers_one, deaf])
    assert pretraining.winner(recipe, candidates, rng).tolist() == remembers_two

    wave = np.sin(0.3 * np.arange(700))[None, :, None]
    learned = pretraining.learn(recipe, candidates, np.zeros(1), wave)
    np.testing.assert_allclose(1e-6 * learned.readouts[1, 0, 0], [2 * np.cos(0.3), -1, 0], atol=1e-9)
    np.testing.assert_allclose(learned.errors[:2], [0.5**0.5, 0], atol=1e-2)


def test_a_read_out_is_scikit_learns_ridge_regression(rng):
    features, targets = rng.normal(size=(30, 4)), rng.normal(size=(30, 2))
    expected = Ridge(alpha=30 * 0.5**2, fit_intercept=False).fit(features, targets).coef_
    np.testing.assert_allclose(pretraining.least_squares(features, targets, 0.5).T, expected)


def test_a_module_is_bred_once_and_again_if_its_file_is_damaged_or_the_code_has_changed(monkeypatch, tmp_path):
    bred, winner = [], pretraining.winner
    monkeypatch.setattr(pretraining, "winner", lambda *arguments: bred.append(1) or winner(*arguments))
    monkeypatch.setenv("TSREPRO_CACHE_DIR", str(tmp_path))

    def in_a_new_process():
        pretraining._module.cache_clear()
        return pretraining.module_for(replace(WAVE, candidates=2), 0.1).weights.tolist(), len(bred)

    weights, _ = in_a_new_process()
    assert in_a_new_process() == (weights, 1)
    [file] = tmp_path.glob("modules/*")
    file.write_bytes(file.read_bytes()[:50])
    assert in_a_new_process() == (weights, 2)
    monkeypatch.setattr(pretraining, "fingerprint", lambda modules: "edited")
    assert in_a_new_process() == (weights, 3)


def test_modules_follow_a_change_of_folder_within_a_process(monkeypatch, tmp_path):
    for variable, name in [("TSREPRO_CACHE_DIR", "one"), ("TSREPRO_CACHE_DIR", "two"), ("TSREPRO_MODULE_DIR", "own")]:
        monkeypatch.setenv(variable, str(tmp_path / name))
        pretraining.module_for(replace(WAVE, candidates=2), 0.1)
    folders = sorted(file.parent.relative_to(tmp_path).as_posix() for file in tmp_path.rglob("*.npz"))
    assert folders == ["one/modules", "own", "two/modules"]


def test_the_papers_settings_give_1321_generations_however_the_signal_is_handed_over(make, load, rng):
    model, values = make("model", "sine_modules", ranges=[[0.1, 0.3]], level=False), load("mso").values
    model.reset(Shape(), rng)
    trainer = make("trainer", "coevolution", population=4)
    fits = [trainer.fit(model, Task(Span(values[:n], 0), rng, progress=(0, n / 300))) for n in (100, 200, 300)]
    assert fits[-1].metrics["evaluations"] == 1321 * 4


@pytest.mark.parametrize(
    ("settings", "low", "high"),
    [({"bound_outputs": False}, 1e-5, 1e-3), ({}, 0, 1e-6), ({"bound_outputs": False, "match_gains": True}, 0, 1e-10)],
    ids=str,
)
def test_neural_modules_are_precise_once_gain_and_state_cannot_trade_off(make, load, rng, settings, low, high):
    model = make("model", "esn_modules", frequencies=[0.2, 0.311, 0.42], margin=0.0, level=False)
    trainer = make("trainer", "coevolution", **settings)
    outcome = make("scenario", "synchronize", scaling="none").run(load("mso", waves=2), model, trainer, rng)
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


@pytest.mark.parametrize("rows", [300, 61])
def test_the_fft_on_known_frequencies_is_the_sum_of_the_nearest_waves(rows, make, rng):
    frequencies = [0.2, 0.201, 0.97, 3.14]  # two share a wave, and the last is nearest to the highest one
    signal = 3 + rng.normal(size=rows)
    model = make("model", "fft", frequencies=frequencies)
    model.reset(Shape(), rng)
    model.fit(Task(Span(signal[:, None], 0), rng))

    time = np.arange(2 * rows)
    of_the_window = 2 * np.pi * np.arange(rows // 2 + 1) / rows
    nearest = {of_the_window[np.abs(of_the_window - each).argmin()] for each in frequencies}
    waves = np.column_stack([wave(each * time) for each in {0, *nearest} for wave in (np.sin, np.cos)])
    weights = np.linalg.lstsq(waves[:rows], signal, rcond=1e-9)[0]
    np.testing.assert_allclose(model.parts(2 * rows).total[:, 0], waves @ weights, atol=1e-9)


def test_a_filled_value_is_left_out_of_the_test_error(make, rng):
    values = rng.normal(size=20)
    lines = [f"{row},{'' if row == 15 else value}" for row, value in enumerate(values)]
    series = make("dataset", "csv", path="unused", gaps="previous").read("\n".join(["t,y", *lines]).encode())
    metrics = make("scenario", "synchronize").run(series, make("model", "fft"), make("trainer", "direct"), rng).metrics
    assert metrics["mse"] == pytest.approx(np.delete((values[10:] - values[:10]) ** 2, 5).mean())


def test_waves_are_refused_for_a_signal_of_two_columns(make, rng):
    with pytest.raises(InputError, match=r"2 target column.*model\.frequencies"):
        make("model", "esn_modules").reset(Shape(2, 2), rng)
