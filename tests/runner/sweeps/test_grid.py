"""A grid from the command line to its answer and its folder."""

import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tsrepro.runner import api
from tsrepro.runner.jobs import training
from tsrepro.runner.storage.store import Store

NETWORK = "dataset=airline model=elman trainer=backprop trainer.epochs=5"


def test_the_best_has_the_lowest_validation_error_and_its_command_reruns_it(sweep, cli):
    printed, summary, _ = sweep("model=ar model.lags=1,2,13,30")
    validation = api.results()["validation_mse"]
    [best] = summary[summary["best"]].to_dict("records")
    assert best["job"] == validation.idxmin()
    assert summary.set_index("job")["score"].to_dict() == pytest.approx(validation.to_dict())
    assert f"Best: model.lags={best['model.lags']}." in printed
    ranked = [line.split()[1] for line in printed.splitlines()[1:5]]
    assert ranked == summary.sort_values("score")["model.lags"].astype(str).tolist()
    assert "With one repeat" in printed
    command = shlex.split(printed.split("Rerun it: tsrepro ")[1].splitlines()[0])
    assert f"job {best['job']}" in cli("", *command)[1]


def test_the_interval_is_students_over_the_repeats(sweep):
    _, summary, _ = sweep(f"{NETWORK} model.hidden=2,3 repeats=3")
    for row in summary.itertuples():
        scores = Store("outputs").load(row.job).per_repeat["validation_mse"]
        low, high = stats.t.interval(0.95, 2, scores.mean(), stats.sem(scores))
        assert (row.score, row.score_ci) == pytest.approx((scores.mean(), (high - low) / 2))


@pytest.mark.parametrize(
    ("axis", "groups"),
    [
        ("dataset=airline,logistic", 2),
        ("scenario.test=10,20", 2),
        ("scenario.horizon=1,3", 2),
        ("scenario.validation=10,20", 2),
        ("scenario.score_scaled=true,false", 2),
        ("scenario.scaling=minmax,standard", 1),
        ("scenario.test=22,0.15", 1),  # the same rows of the airline series
    ],
)
def test_jobs_on_other_data_rows_or_units_are_ranked_apart(sweep, axis, groups):
    printed, summary, _ = sweep(f"model=ar model.lags=2,13 {axis}")
    assert summary["best"].sum() == printed.count("Best: ") == groups


def test_seeds_alone_give_a_spread_and_no_winner(sweep):
    printed, summary, _ = sweep(f"{NETWORK} seed=0,1,2")
    assert not summary["best"].any()
    assert "a spread and no winner" in printed
    assert "Best" not in printed


def test_seeds_beside_a_setting_are_pooled_and_never_chosen(sweep):
    printed, summary, _ = sweep(f"{NETWORK} model.hidden=2,3 seed=0,1")
    winner = summary.groupby("model.hidden")["score"].mean().idxmin()
    assert summary["best"].tolist() == (summary["model.hidden"] == winner).tolist()
    assert f"Rerun it: tsrepro -m tracking=false {NETWORK} model.hidden={winner} seed=0,1" in printed


@pytest.mark.parametrize(
    ("scenario", "reason", "metric"),
    [
        ("scenario=sliding_3 scenario.iterations=1", "has no validation rows", "cmf_test"),
        ("scenario.validation=null", "has no validation rows", "mse"),
        ("scenario.scaling=whole_minmax", "lets the test rows set the scale", "mse"),
        ("scenario=in_sample", "the rows that it was trained on", "mse"),
    ],
)
def test_without_clean_validation_rows_no_best_is_named(sweep, scenario, reason, metric):
    printed, summary, _ = sweep(f"model=ar model.lags=2,3 {scenario}")
    assert summary["score"].isna().all()
    assert not summary["best"].any()
    assert reason in printed.split("No best is named")[1]
    assert metric in printed.splitlines()[0].split()


def test_failed_jobs_are_listed_by_their_settings(sweep):
    printed, summary, folder = sweep("model=ar model.lags=4,500,12", code=1)
    assert "Failed: model.lags=500: A series of 144 rows" in printed
    assert summary["failure"].notna().tolist() == [False, True, False]
    assert "<code>model.lags=500</code>" in (folder / "index.html").read_text()


def test_a_diverged_job_is_listed_and_never_wins(sweep):
    linear = "model.output_activation=linear model.hidden_activation=linear"
    printed, summary, _ = sweep(f"{NETWORK} {linear} trainer.rate=0.01,1e6 scenario.validation=null", code=1)
    assert "Failed: trainer.rate=1000000.0: 1 of 1 repeats diverged." in printed
    assert summary["failure"].notna().tolist() == [False, True]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("scenario", ["holdout", "rolling_cv", "rolling_cv scenario.test=null"])
def test_changing_any_tested_row_changes_no_score(sweep, scenario, seed):
    rng = np.random.default_rng(seed)
    values = 50 + rng.normal(size=rng.integers(100, 140)).cumsum()
    more = [f"scenario.horizon={rng.integers(1, 4)}", f"scenario.difference={rng.choice(['auto', 'false'])}"]
    command = f"dataset=csv dataset.path=series.csv model=ar model.lags=1,4 scenario={scenario}"
    np.savetxt("series.csv", values)
    _, before, _ = sweep(command, *more)
    tested = np.unique(Store("outputs").load(before["job"][0]).table("forecasts")["row"]).astype(int)
    values[tested] += rng.normal(scale=30, size=len(tested))
    np.savetxt("series.csv", values)
    _, after, _ = sweep(command, *more)
    assert before["score"].notna().all()
    pd.testing.assert_frame_equal(after[["score", "best"]], before[["score", "best"]], check_exact=True)
    assert (after["mse"] != before["mse"]).all()


def test_a_sweep_that_is_cut_off_resumes_to_the_same_summary(sweep, cli, monkeypatch):
    command = "model=ar model.lags=1,2,3"
    run, trained = training.run, []

    def interrupted(job):
        trained.append(job)
        if len(trained) == 2:
            raise KeyboardInterrupt
        return run(job)

    monkeypatch.setattr(training, "run", interrupted)
    assert cli(f"-m tracking=false {command}")[0] == 130
    assert "unfinished" in cli("sweeps")[1]
    assert "This sweep was cut off" in cli("sweeps last")[2]
    _, resumed, folder = sweep(command)
    _, calm, calm_folder = sweep(f"{command} output_dir=calm")
    assert (len(trained), folder.name, len(api.sweeps())) == (4 + 3, calm_folder.name, 1)
    pd.testing.assert_frame_equal(*(each.filter(regex="^(?!.*seconds)") for each in (resumed, calm)))


def test_past_sweeps_are_listed_reopened_and_given_to_python(sweep, cli, monkeypatch):
    first, summary, folder = sweep("model=ar model.lags=1,2")
    sweep("model=naive seed=0,1")
    assert api.sweeps()["jobs"].to_dict() == {line.split()[0]: 2 for line in cli("sweeps")[1].splitlines()[1:]}
    monkeypatch.delattr(training, "run")
    (folder / "index.html").unlink()
    assert cli("sweeps lags")[1] in first
    assert (folder / "index.html").exists()
    frame = api.sweep(folder.name)
    pd.testing.assert_frame_equal(frame.drop(columns="failure"), summary.drop(columns="failure"))
    assert "seed" in api.sweep()
    assert "2 sweeps have 'airline'" in cli("sweeps airline")[2]


def test_a_damaged_sweep_is_named_and_the_others_are_listed(sweep, cli):
    folder = sweep("model=ar model.lags=1,2")[2]
    other = sweep("model=naive seed=0,1")[2]
    (folder / "sweep.json").write_text("{")
    code, listed, errors = cli("sweeps")
    assert (code, other.name in listed, folder.name in errors) == (0, True, True)


def test_an_output_folder_named_by_the_time_is_one_folder(cli, no_pictures):
    by_the_time = ["output_dir=runs/${now:%H-%M-%S-%f}", "experiment=${now:%f}"]
    code, printed, _ = cli("-m tracking=false model=ar model.lags=1,2,3", *by_the_time)
    [root] = Path("runs").iterdir()
    [summary] = root.glob("sweeps/*/summary.csv")
    assert (code, len(pd.read_csv(summary)), api.results(root)["experiment"].nunique()) == (0, 3, 1)
    assert root.name in printed.split("Rerun it:")[1].splitlines()[0]


def test_each_swept_file_brings_its_own_grid(sweep, write, cli, monkeypatch):
    monkeypatch.syspath_prepend(".")
    for name, lags in (("near", "1,2"), ("far", "12,13,14")):
        grid = f"hydra:\n  sweeper:\n    params:\n      model.lags: {lags}"
        write(f"mine/experiment/{name}.yaml", f"# @package _global_\ndefaults:\n  - override /model: ar\n{grid}")
    printed, summary, _ = sweep("--config-dir mine +experiment=near,far")
    assert summary[["experiment", "model.lags"]].to_numpy().tolist() == [
        ["near", 1],
        ["near", 2],
        ["far", 12],
        ["far", 13],
        ["far", 14],
    ]
    assert sorted(api.results()["model.lags"]) == [1, 2, 12, 13, 14]
    command = shlex.split(printed.split("Rerun it: tsrepro ")[1].splitlines()[0])
    assert "already stored" in cli("", *command)[2]


def test_a_setting_that_only_another_trainer_has_picks_that_trainer(sweep, cli):
    printed, _, _ = sweep("model=elman trainer.rate=0.01,0.1 trainer.epochs=2")
    assert set(api.results()["trainer"]) == {"backprop"}
    assert "Only trainer=backprop has it" in printed
    assert "no setting 'trainer.rate'" in cli("model=elman trainer=cqso trainer.rate=0.1")[2]


def test_a_users_text_stays_text_in_the_page_the_csv_and_the_plots(cli, no_plots, quick_launcher, rng):
    names = ["=1+1", "<b>$\\x$"]
    pd.DataFrame({"y": rng.normal(size=80).cumsum(), "x": rng.normal(size=80)}).to_csv("=1+1", index=False)
    Path(names[1]).write_bytes(Path(names[0]).read_bytes())
    paths = "dataset.path=" + ",".join(f"'{name}'" for name in names)
    code, _, errors = cli(
        "-m dataset=csv dataset.target=y model=ar model.lags=1,2 tracking=false", paths, "scenario.test=10"
    )
    assert code == 0, errors
    [folder] = Path("outputs/sweeps").iterdir()
    assert "<b>" not in (folder / "index.html").read_text()
    assert "&lt;b&gt;" in (folder / "index.html").read_text()
    assert ",'=1+1," in (folder / "summary.csv").read_text()
