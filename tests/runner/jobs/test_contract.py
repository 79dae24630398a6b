import re
import sys
from pathlib import Path

import pytest

from tsrepro.runner.storage.store import Store

PAGE = (Path(__file__).parents[3] / "docs/extending.md").read_text(encoding="utf-8")
DRIFT = re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1]


@pytest.fixture
def drift(cli, write, no_plots, monkeypatch):
    """Runs the manual's model after an edit."""
    monkeypatch.setattr(sys, "path", [*sys.path])

    def drift(old="", new="", words="", config="_target_: drift.Drift\nwindow: 3"):
        assert old in DRIFT
        monkeypatch.delitem(sys.modules, "drift", raising=False)
        write(
            "mine/drift.py",
            DRIFT.replace(old, new).replace("        last, slope", "        print('used'); last, slope"),
        )
        write("mine/model/drift.yaml", config)
        return cli(f"--config-dir mine model=drift tracking=false {words}")

    yield drift
    sys.modules.pop("drift", None)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ({"old": "def state", "new": "def status"}, "needs a method state()"),
        ({"old": "def predict(self, span)", "new": "def predict(self)"}, "needs a method predict(span)"),
        ({"old": '{"damping": self.damping}', "new": "self.damping"}, "must return a dict of NumPy arrays"),
        ({"old": '{"damping": self.damping}', "new": '{"model": self}'}, "its 'model' is a Drift"),
        ({"old": "def lookback", "new": "def look_back"}, "has no `lookback`"),
        ({"old": "def restore(self, state)", "new": "def warm_up(self)"}, "needs a method warm_up(shape)"),
        ({"old": "import numpy", "new": "import nump"}, "No module named 'nump'"),
        ({"words": "trainer=pso"}, "it goes with trainer=direct"),
        ({"words": "trainer=adam"}, "it goes with trainer=direct"),
        ({"config": "_target_: drift.Drift\n window: 3"}, "not valid YAML"),
        ({"config": "_target_: drift.Drift\nwindw: 3"}, "windw"),
        ({"config": "_target_: drift.Drif\nwindow: 3"}, "drift.Drif cannot be built"),
    ],
)
def test_a_faulty_model_is_refused_before_it_trains(drift, edit, message):
    code, printed, errors = drift(**edit)
    assert (code, printed) == (2, "")
    assert message in errors


def test_a_state_that_goes_wrong_only_in_training_costs_the_model_and_not_the_errors(drift, cli):
    code, _, errors = drift('{"damping": self.damping}', '{"damping": self if self.damping else None}')
    [job] = Store("outputs").ids()
    assert (code, "but not the model" in errors) == (0, True)
    assert "has no stored model" in cli(f"forecast --config-dir mine job={job} horizon=1")[2]


def test_a_dataset_must_give_a_series(drift, write):
    write("mine/bare_array.py", "class Bare:\n    def load(self, rng): return rng.normal(size=99)")
    write("mine/dataset/bare.yaml", "_target_: bare_array.Bare")
    assert "must return a Series, not ndarray" in drift(words="dataset=bare")[2]
