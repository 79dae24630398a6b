import json
import subprocess
import sys
from pathlib import Path

import pytest

from tsrepro.data.download import Source, registry
from tsrepro.runner.jobs import training

pytestmark = pytest.mark.usefixtures("no_plots")

QUICK = "dataset=logistic model=elman trainer=pso trainer.iterations=3 tracking=false"


def stored(folder="outputs"):
    """Each job's repeats, without their times."""
    records = [json.loads(file.read_text()) for file in Path(folder).glob("results/*/result.json")]
    return {r["id"]: {k: v for k, v in r["per_repeat"].items() if not k.endswith("_seconds")} for r in records}


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("model=elmann", "Did you mean 'elman'?"),
        ("model.hiden=3", "Did you mean 'model.hidden'?"),
        ("+model.hiden=3", "Did you mean 'hidden'?"),
        ("++repeat=3", "Did you mean 'repeats'?"),
        ("model.hidden=0", "model.hidden=0 is not valid"),
        ("trainer.quantum_share=2", "trainer.quantum_share=2 is not valid"),
        ("model=toreesnn model.base.hidden=0", "model.base.hidden=0 is not valid"),
        ("model=lstm device=gpu", "model.device='gpu' is not valid"),
        ("model=elman device=banana", "device=banana is not valid"),
        ("model=lstm model.hidden=8", "model.layers"),
        ("+experiment=nosuch", "Is --config-dir missing?"),
        ("repeats=0", "at least 1"),
        ("seed=x", "a whole number"),
        ("model=ar trainer=pso", "It goes with trainer=direct."),
        ("model=elman,jordan", "multirun"),
        ("model.lags=200", "A series of 144 rows"),
        ("paper=cqso", "belongs to the verb reproduce"),
        ("reprodce", "Did you mean 'reproduce'?"),
        ("reproduce", "Say which paper"),
        ("reproduce paper=cqs", "Did you mean 'cqso'?"),
        ("reproduce paper=cqso budget=smoke table=99", "no table '99'"),
        ("reproduce paper=cqso seed=-1 budget=smoke", "at least 0"),
        ("reading=sound", "belongs to the verb reproduce"),
        ("reproduce paper=cqso reading=reconstruted", "Did you mean 'reconstructed'?"),
        ("rerun=maybe", "expected true, false or changed"),
        ("~seed", "cannot be deleted"),
        ("report reference=yes", "expected false or true"),
        ("report", "There are no results"),
        ("ui", "There is no MLflow store"),
        ("list modle", "Did you mean 'model'?"),
        ("--multi", "See tsrepro --help"),
    ],
)
def test_a_mistake_gets_one_message_and_exit_2(cli, command, message):
    code, out, err = cli(command)
    assert (code, out) == (2, "")
    assert message in err
    assert "Error executing job" not in err
    assert stored() == {}


@pytest.mark.parametrize("command", ["--help", "list", "model=elmann", "model.hiden=3", "reproduce paper=x"])
def test_quick_answers_import_nothing_heavy(command, tmp_path):
    script = (
        "import sys, atexit; atexit.register(lambda: print(*sys.modules)); import tsrepro.runner.cli as c; c.main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, *command.split()], capture_output=True, text=True, cwd=tmp_path
    )
    modules = set(done.stdout.splitlines()[-1].split())
    assert "tsrepro.runner.cli" in modules
    assert not modules & {"torch", "mlflow", "numba", "matplotlib"}


def test_a_job_prints_its_metrics_and_is_not_trained_twice(cli, monkeypatch):
    code, first, _ = cli(f"{QUICK} repeats=2")
    assert code == 0
    assert "mase" in first
    monkeypatch.delattr(training, "run")
    assert cli(f"{QUICK} repeats=2")[:2] == (0, first)
    assert "0 trained, 1 already stored" in cli(f"-m {QUICK} repeats=2")[2]


def test_a_job_that_a_sweep_names_twice_counts_once(cli):
    sweep = "-m model=naive seed=0,0,1 tracking=false"
    assert "2 trained, 0 already stored" in cli(sweep)[2]
    assert "0 trained, 2 already stored" in cli(sweep)[2]


def test_serial_and_parallel_sweeps_give_the_same_numbers(cli):
    sweep = "-m dataset=logistic trainer=pso,cqso seed=0,1 scenario=sliding_3 scenario.iterations=3 tracking=false"
    assert cli(sweep)[0] == cli(f"{sweep} hydra/launcher=joblib output_dir=parallel")[0] == 0
    assert stored() == stored("parallel")
    assert len({repeats["mse"][0] for repeats in stored().values()}) == 4


def test_more_repeats_begin_with_the_same_ones(cli):
    cli(f"-m {QUICK} repeats=2,3 rerun=true")  # so that neither goes on from the other
    fewer, more = sorted((repeats["mse"] for repeats in stored().values()), key=len)
    assert fewer == more[:2]
    assert len(set(more)) == 3


def test_missing_data_is_named_and_spares_the_other_jobs(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("TSREPRO_DATA_DIR", str(tmp_path))
    monkeypatch.setenv("TSREPRO_CACHE_DIR", str(tmp_path))
    code, _, err = cli("-m dataset=wine,airline model=naive tracking=false")
    assert (code, len(stored())) == (1, 1)
    assert "wine/drywhite.dat is missing" in err
    assert cli("fetch dataset=wine")[0] == 1


def test_a_job_that_raises_spares_the_others(cli):
    code, _, err = cli("-m model=ar model.lags=200,2 tracking=false")
    assert (code, len(stored())) == (1, 1)
    assert "1 trained, 0 already stored, 1 failed" in err


def test_an_output_folder_may_have_any_name(cli):
    assert cli("-m model=naive tracking=false", "output_dir=mes résultats (1)")[0] == 0
    assert len(stored("mes résultats (1)")) == 1


def test_a_dry_run_lists_jobs_and_writes_nothing(cli):
    code, out, _ = cli("reproduce paper=cqso budget=smoke table=11 dry_run=true")
    assert (code, out.count("to run")) == (0, 16)
    assert list(Path().iterdir()) == []


def test_fetch_gets_every_file_but_m4s_whole_one(cli, monkeypatch):
    fetched = []
    monkeypatch.setattr(Source, "fetch", lambda source: fetched.append(source.path))
    assert cli("fetch")[0] == 0
    assert registry().keys() - set(fetched) == {"m4_daily/official/Daily-train.csv"}
