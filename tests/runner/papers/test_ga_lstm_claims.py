"""Each rule on made-up grids, and on the paper's own."""

import numpy as np
import pytest

from tsrepro.runner import api
from tsrepro.runner.config.points import grid_of, key_of, points
from tsrepro.runner.papers.ga_lstm import PAPER
from tsrepro.runner.papers.ga_lstm.design import (
    DATASETS,
    PRINTED,
    SEARCHED,
    THREE,
    TWO,
    baseline,
    pareto,
    pattern_of,
    search,
    stopped_at_limit,
    variation,
)
from tsrepro.runner.report.agreement import Agreement
from tsrepro.runner.report.results import Results
from tsrepro.runner.storage.records import Excerpt, Record, as_stored, from_stored


def network(error=1.0, seconds=1.0, variation=1.0, repeats=3):
    metrics = {"mse": [error] * repeats, "validation_mse": error, "cpu_seconds": [seconds] * repeats}
    return Record.of(metrics, Excerpt(curves={"variation": [[variation]]}))


def made_up(error=lambda w: 1, seconds=lambda w: w.sum(), last_value=1, found=1, at_random=1, **others):
    """`error` and `seconds` are functions of a network's widths, in units of θ."""
    records = {}
    for grid in PRINTED:
        for key, widths in zip(grid.keys, grid.multiples, strict=True):
            records[key] = network(error(widths), seconds(widths), **others)
    for dataset in DATASETS:
        records[baseline(dataset, "naive")] = network(last_value)
    for dataset in SEARCHED:
        fitness = Excerpt(curves={"validation_mse": [[9, found]] * 5})
        records[search(dataset)] = Record.of({"random_validation_mse": [at_random] * 5}, fitness)
    return Results(records)


def by_pattern(default=2, **values):
    return lambda widths: values.get(pattern_of(widths), default)


def wide_is_good(widths):
    return 1 / widths[-1]


def wide_is_bad(widths):
    return widths[-1]


def only_with_two(widths):
    return 1 / widths[-1] if len(widths) == 2 else widths[0]


def like_the_paper(sign):
    records = {}
    for grid in PRINTED:
        for key, error, seconds in zip(grid.keys, grid.published("mse"), grid.published("seconds"), strict=True):
            records[key] = network(error**sign, seconds**sign)
    return Results(records)


FIRST_CLASS = by_pattern(AAB=1, ABC=1, BAC=1)

# By the first words of a claim: results under which it must hold, then one or more under which it must fail.
CASES = {
    "With two layers": [made_up(wide_is_good), made_up(wide_is_bad), made_up(lambda w: 1 / w[0]), made_up()],
    "A larger ratio": [made_up(wide_is_good), made_up(wide_is_bad), made_up(wide_is_good, lambda w: 1 / w[0])],
    # Ties alone make the correlation weaker with three layers, even where the last width decides everything.
    "With three layers": [made_up(only_with_two), made_up(lambda w: 1 / w[-1] + 1e-4 * w[0] + 1e-5 * w[1])],
    "AAB, ABC and BAC": [
        made_up(FIRST_CLASS),
        made_up(by_pattern(1, AAB=2, ABC=2, BAC=2)),
        made_up(FIRST_CLASS, lambda w: 1 / w.sum()),
    ],
    "The slowest network": [made_up(), made_up(seconds=lambda w: w[-1] / w[0])],
    "On electricity": [made_up(by_pattern(ABC=1)), made_up(by_pattern(ABC=1.5, AAB=1))],
    "On the S&P 500": [made_up(by_pattern(1, AAA=1.9)), made_up(by_pattern(1, AAA=1.2))],
    "On traffic": [made_up(by_pattern(ABC=1, BAC=1), by_pattern(ABC=1, BAC=1)), made_up(by_pattern(AAB=1))],
    "On Walmart": [made_up(lambda w: w[1]), made_up(lambda w: 1 / w[1]), made_up()],
    "Against the widest AAA, unequal widths lower": [made_up(by_pattern(1, AAA=19)), made_up(by_pattern(1, AAA=10))],
    "Against the widest AAA, unequal widths save": [
        made_up(by_pattern(1, AAA=2)),
        made_up(by_pattern(1, AAA=2), lambda w: 100 + w.sum()),
    ],
    "The networks rank by MSE": [like_the_paper(1), like_the_paper(-1)],
    "The networks rank by time": [like_the_paper(1), like_the_paper(-1)],
    "The two-layer networks forecast": [made_up(variation=0.5), made_up(variation=0.001)],
    "The best of them": [made_up(wide_is_good, last_value=0.2), made_up(wide_is_good, last_value=0.1)],
    "The genetic search beats": [made_up(at_random=1.1), made_up(at_random=0.9)],
}


def claim_of(words):
    [claim] = [claim for claim in PAPER.claims if claim.statement.startswith(words)]
    return claim


def test_every_claim_has_its_cases():
    assert [claim_of(words) for words in CASES] == list(PAPER.claims)


@pytest.mark.parametrize("words", CASES)
def test_a_rule_can_hold_and_can_fail(words):
    first, *others = (claim_of(words).examine(results).standing for results in CASES[words])
    assert (first, set(others)) == ("holds", {"fails"})


def test_the_papers_own_tables_bear_out_each_claim_and_answer_no_control():
    results = Results(PAPER.published(), "published")
    for claim in PAPER.claims:
        answer = claim.examine(results)
        assert answer is None if claim.control else answer.standing == "holds", claim.statement


@pytest.mark.parametrize(
    ("words", "evidence"),
    [
        ("A larger ratio", "16 of the 16"),
        ("On the S&P 500", "1.91 times"),
        ("Against the widest AAA, unequal widths lower", "19.39 (Traffic)"),
        ("Against the widest AAA, unequal widths save", "63% (Traffic)"),
    ],
)
def test_the_rules_find_the_papers_figures_in_its_tables(words, evidence):
    assert evidence in claim_of(words).examine(Results(PAPER.published(), "published")).evidence


def test_random_errors_seldom_make_the_three_patterns_the_best(rng):
    def random_grids():
        pairs = [pair for grid in THREE.values() for pair in zip(grid.keys, grid.multiples, strict=True)]
        return Results({key: Record.of({"mse": rng.random(), "cpu_seconds": widths.sum()}) for key, widths in pairs})

    assert sum(claim_of("AAB, ABC").examine(random_grids()).standing == "holds" for _ in range(20)) <= 3


@pytest.mark.parametrize(
    ("words", "results"),
    [
        ("Against the widest AAA, unequal widths save", made_up()),  # all have stalled at the same error
        ("With three layers", made_up(wide_is_bad)),  # it does not matter with two either
        ("On electricity", made_up(by_pattern(ABC=1), repeats=1)),
        ("The genetic search beats", made_up()),
        ("AAB, ABC and BAC", made_up(wide_is_good)),  # these patterns end wider on average, which must not be enough
        ("On Walmart", made_up(lambda w: 1 / w[1], repeats=1)),
        ("The slowest network", made_up(seconds=lambda w: w[-1] / w[0], repeats=1)),
    ],
)
def test_results_that_cannot_tell_leave_a_claim_undecided(words, results):
    assert claim_of(words).examine(results).standing == "undecided"


def headline(verb, gain, is_single):
    """AAA is √gain times slower than the others, and on the S&P 500 its error is `gain` times theirs."""
    records = {}
    for dataset, grid in THREE.items():
        error = by_pattern(1, AAA=gain if dataset == "sp500" else 1)
        seconds = by_pattern(1, AAA=gain**0.5)
        for key, widths in zip(grid.keys, grid.multiples, strict=True):
            records[key] = network(error(widths), seconds(widths), repeats=1 if is_single(key) else 3)
    return claim_of(f"Against the widest AAA, unequal widths {verb}").examine(Results(records))


@pytest.mark.parametrize("verb", ["lower", "save"])
@pytest.mark.parametrize(
    ("repeated", "standing"),
    [
        (["sp500 widths=8-8-8", "sp500 widths=1-1-2"], "holds"),
        (["sp500 widths=8-8-8", "sp500 widths=1-1-1", "traffic widths=1-1-2"], "undecided"),
        (["traffic widths=8-8-8", "sp500 widths=1-1-2"], "undecided"),
    ],
)
def test_a_headline_holds_once_the_two_networks_that_show_it_are_repeated(verb, repeated, standing):
    assert headline(verb, 20, lambda key: not key.endswith(tuple(repeated))).standing == standing


@pytest.mark.parametrize("verb", ["lower", "save"])
@pytest.mark.parametrize(
    ("single", "standing"), [("walmart", "fails"), ("sp500", "undecided"), ("traffic", "undecided")]
)
def test_a_headline_fails_only_if_all_is_repeated_where_we_or_the_paper_gain_most(verb, single, standing):
    assert headline(verb, 2, lambda key: key.endswith(f"{single} widths=1-1-2")).standing == standing


def test_one_lucky_run_does_not_make_a_headline_hold():
    results = made_up(by_pattern(1, AAA=10))
    results.by_key[key_of("three", dataset="traffic", widths="1-1-2")] = network(0.5, repeats=1)
    answer = claim_of("Against the widest AAA, unequal widths lower").examine(results)
    assert answer.standing == "undecided"
    assert "20.00 (Traffic)" in answer.evidence
    assert "the most is 10.00" in answer.evidence


ON_TIME = [
    "A larger ratio",
    "AAB, ABC and BAC",
    "The slowest network",
    "On traffic",
    "Against the widest AAA, unequal widths save",
    "The networks rank by time",
]


def with_gpu(keys):
    """The paper's own errors and times. The networks at `keys` ran on a GPU, beside which the CPU only waited."""
    results = like_the_paper(1)
    for key in keys:
        metrics = results.by_key[key].per_repeat
        results.by_key[key] = Record.of({**metrics, "gpu_seconds": metrics["cpu_seconds"] / 100, "cpu_seconds": 1})
    return results


@pytest.mark.parametrize("words", ON_TIME)
def test_times_are_compared_only_within_a_grid_that_ran_on_one_device(words):
    on_cpu = claim_of(words).examine(with_gpu([]))
    assert on_cpu.standing == "holds"
    assert claim_of(words).examine(with_gpu(TWO["traffic"].keys + THREE["traffic"].keys)) == on_cpu
    mixed = claim_of(words).examine(with_gpu([TWO["traffic"].keys[-1], THREE["traffic"].keys[-1]]))
    assert mixed.standing == "undecided"
    assert "Traffic with" in mixed.evidence


def test_a_table_never_shows_gpu_and_cpu_seconds_together():
    grid = THREE["traffic"]
    results = with_gpu(grid.keys[:2])
    results.by_key = {key: results.by_key[key] for key in grid.keys}
    tables = {table.name: table for table in PAPER.tables(results)}

    def shown(name, metric):
        return [cell.reproduced for cell in tables[name].cells if cell.keys["metric"] == metric and cell.budget]

    assert shown(grid.number, "seconds") == pytest.approx(grid.published("seconds")[:2] / 100)
    assert len(shown(grid.number, "mse")) == len(grid.keys)
    assert "on a GPU" in tables[grid.number].note
    assert (shown("ranks", "our time and the paper's"), shown("ranks", "our MSE and the paper's")) == ([], [1])


def validated(best_epochs, error=1.0, seconds=1.0, **trainer):
    metrics = {"mse": error, "validation_mse": error, "cpu_seconds": seconds, "best_epoch": best_epochs}
    return Record.of(metrics, config={"repeats": len(best_epochs), "trainer": {"epochs": 20, **trainer}})


def test_a_run_is_at_the_limit_unless_its_patience_ran_out():
    assert stopped_at_limit(validated([1, 19, 20])).tolist() == [False, False, True]
    assert stopped_at_limit(validated([1, 15, 16, 20], patience=5)).tolist() == [False, False, True, True]


def out_of_sample(error, best_epochs, last_value=1):
    results = Results({baseline(dataset, "naive"): network(last_value) for dataset in DATASETS}, "sound")
    for grid in TWO.values():
        for key, widths in zip(grid.keys, grid.multiples, strict=True):
            results.by_key[key] = validated(best_epochs, error(widths), widths.sum())
    return results


@pytest.mark.parametrize("words", ["With two layers", "A larger ratio"])
@pytest.mark.parametrize(("error", "standing"), [(wide_is_good, "holds"), (wide_is_bad, "fails")])
def test_networks_that_are_still_improving_rank_no_widths(words, error, standing):
    assert claim_of(words).examine(out_of_sample(error, [5, 5, 5, 20])).standing == standing
    assert claim_of(words).examine(out_of_sample(error, [5, 5, 20])).standing == "undecided"


@pytest.mark.parametrize(("last_value", "standing"), [(2, "holds"), (0.5, "undecided")])
def test_networks_that_are_still_improving_can_beat_the_last_value_but_not_lose_to_it(last_value, standing):
    results = out_of_sample(wide_is_bad, [20], last_value)
    assert claim_of("The best of them").examine(results).standing == standing


def test_the_sound_reading_runs_the_networks_that_its_claims_need(composer):
    config = composer.compose("reproduce", ["paper=ga_lstm", "budget=paper"])
    networks = {point.key: point.values for point in points(config, "sound") if point.sweep != "baselines"}
    needed = [key for grid in TWO.values() for key in grid.keys]
    assert sorted(networks) == sorted(needed)
    for values in networks.values():
        assert (values["repeats"], values["trainer.keep_best"], values["scenario.scaling"]) == (3, True, "standard")
        assert 5 * values["trainer.patience"] < values["trainer.epochs"]


def test_a_ratio_that_the_runs_scatter_around_is_not_excluded():
    results = made_up(by_pattern(1, AAA=1.2))
    results.by_key[THREE["sp500"].keys[THREE["sp500"].widest]] = Record.of({"mse": [0.9, 1.2, 1.5]})
    assert claim_of("On the S&P 500").examine(results).standing == "undecided"


def test_the_finding_counts_the_datasets():
    sentence = PAPER.finding({"reconstructed": made_up(wide_is_good, variation=0.5)})
    assert "on 4 of 4 datasets, though on 0 of them" in sentence
    both = {"reconstructed": made_up(wide_is_good), "sound": out_of_sample(wide_is_bad, [5])}
    assert PAPER.finding(both).endswith("that width on 0 of the 4.")


def test_only_the_184_errors_count_as_published_results():
    agreement = Agreement.of(PAPER.tables(Results({})))
    assert [cell.keys["metric"] for cell in agreement.cells] == ["mse"] * 175
    assert [cell.keys["metric"] for cell in agreement.chosen_on] == ["mse"] * 9


def test_out_of_sample_the_network_is_picked_by_its_validation_error():
    results = made_up(error=lambda widths: 2, last_value=1)
    for grid in TWO.values():
        results.by_key[grid.keys[0]] = Record.of({"mse": 0.5, "validation_mse": 3})
    assert claim_of("The best of them").examine(results).standing == "fails"


@pytest.mark.parametrize(("sweep", "depth"), [("two", 2), ("three", 3)])
def test_the_sweeps_have_the_networks_that_the_paper_prints(sweep, depth):
    axes = grid_of("ga_lstm", sweep)
    swept = [key_of(sweep, dataset=dataset, widths=widths) for dataset in axes["dataset"] for widths in axes["widths"]]
    assert sorted(swept) == sorted(key for grid in PRINTED if grid.depth == depth for key in grid.keys)


def test_computed_patterns_are_the_published_ones_but_for_a_misprint():
    differing = [
        (row["layers"], row["pattern"], pattern)
        for grid in THREE.values()
        for row, pattern in zip(grid.rows, grid.patterns, strict=True)
        if row["pattern"] != pattern
    ]
    assert differing == [("32-32-32", "BAB", "AAA")]


def test_the_pareto_front_keeps_ties_and_drops_the_beaten():
    assert pareto(np.array([1, 2, 2, 3, 1]), np.array([5, 1, 1, 1, 6])).tolist() == [True, True, True, False, False]


def test_a_search_with_one_architecture_ties_with_random_search_whatever_the_units(tmp_path):
    words = (
        "model=lstm trainer=genetic trainer.against_random=true trainer.depth=1 trainer.doublings=0 trainer.epochs=1"
    )
    result = api.run("dataset=airline", *words.split(), "repeats=3", "tracking=false", f"output_dir={tmp_path}")
    assert result.metrics["validation_mse"] > 100 * result.metrics["random_validation_mse"]
    record = from_stored(as_stored(result, PAPER.excerpt("reconstructed", search("traffic"), result)))
    for each in (result, record):
        answer = claim_of("The genetic search").examine(Results({search(dataset): each for dataset in SEARCHED}))
        assert "wins 0 and loses 0" in answer.evidence
        assert "1.000 times" in answer.evidence


def test_a_record_keeps_how_much_the_forecasts_vary_and_none_of_them(tmp_path):
    result = api.run("dataset=airline", "model=naive", "tracking=false", f"output_dir={tmp_path}")
    record = from_stored(as_stored(result, PAPER.excerpt("reconstructed", THREE["sp500"].keys[0], result)))
    forecasts = result.table("forecasts")
    assert variation(record) == pytest.approx(forecasts["forecast"].std() / forecasts["actual"].std())
    assert not record.excerpt.tables
