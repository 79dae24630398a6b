"""The numbers always come from the user's class as it is now, and their modules run no more often than needed."""

import importlib
import os
import subprocess
import sys
from pathlib import Path
from types import ModuleType

import pytest

from tsrepro.runner import api
from tsrepro.runner.config import own_code

pytestmark = pytest.mark.usefixtures("no_plots")

CELL = """
import numpy as np
import torch
from torch import nn

SHIFT = np.array([0.0])

def gain():
    return 1.0

class Base(nn.Module):
    bias = 0.0

class Net(Base):
    def __init__(self, lags, columns, horizon, targets, factor=1.0):
        super().__init__()
        self.unused = nn.Parameter(torch.zeros(1))
        self.factor = factor

    @torch.enable_grad()
    def forward(self, inputs):
        last = inputs[:, -1:] if "any" in {"any", "set"} else None
        return last * self.factor * gain() + self.bias + float(SHIFT[0]) + 0 * self.unused
"""


@pytest.fixture
def notebook(monkeypatch):
    """Runs a cell in a `__main__` without a file, as IPython does."""
    main = ModuleType("__main__")
    monkeypatch.setitem(sys.modules, "__main__", main)
    return lambda cell: exec(cell, vars(main))


def test_a_class_from_a_notebook_trains_and_forecasts_and_a_new_definition_gives_new_numbers(cli, notebook):
    def run():
        return api.run("model=torch", "model.module=__main__.Net", "trainer.epochs=1", "tracking=false")

    notebook(CELL)
    first = run()
    assert first.metrics["mse"] == pytest.approx(api.run("model=naive", "tracking=false").metrics["mse"], rel=1e-4)
    forecast = api.load_model(first.id).predict(2)
    assert forecast[0] == pytest.approx(forecast[1])
    notebook(f"\n\n{CELL}")
    assert run().id == first.id
    notebook(CELL.replace("last * self", "50 * last * self"))
    assert run().metrics["mse"] > 100 * first.metrics["mse"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("return 1.0", "return 2.0"),
        ("bias = 0.0", "bias = 1.0"),
        ("factor=1.0", "factor=2.0"),
        ("[0.0]", "[1.0]"),
        ("+ self.bias", "- self.bias"),
        ("torch.zeros", "torch.ones"),
    ],
)
def test_a_notebooks_digest_follows_all_that_the_class_reads_and_nothing_else(notebook, old, new):
    notebook(CELL)
    before = own_code.digests("__main__.Net")
    notebook("other = Net(1, 1, 1, 1); import copy; copy.deepcopy(other); factor = 3")
    assert own_code.digests("__main__.Net") == before
    notebook(CELL.replace(old, new))
    assert own_code.digests("__main__.Net") != before


@pytest.mark.parametrize("decorator", ["dataclasses.dataclass", "tsrepro.data.plugin.plugin"])
def test_using_a_dataclass_or_defining_it_again_keeps_its_digest(notebook, decorator):
    cell = f"import dataclasses, tsrepro.data.plugin\n@{decorator}\nclass Model:\n    window: int = 3"
    notebook(cell)
    before = own_code.digests("__main__.Model")
    notebook("Model(window=2)")
    assert own_code.digests("__main__.Model") == before
    notebook(cell)
    assert own_code.digests("__main__.Model") == before
    notebook(cell.replace("3", "4"))
    assert own_code.digests("__main__.Model") != before


def test_a_new_session_gives_a_notebooks_class_the_same_digest():
    cell = "class Model:\n    def fit(self, name): return name in {'a', 'b', 'c', 'd', 'e'}\n"
    script = f"{cell}from tsrepro.runner.config.class_digest import class_digest\nprint(class_digest(Model))"
    sessions = [os.environ | {"PYTHONHASHSEED": seed} for seed in "12"]
    assert len({subprocess.check_output([sys.executable, "-c", script], env=each) for each in sessions}) == 1


MODULE = """
from pathlib import Path
{imports}
with Path("executed.txt").open("a") as log:
    log.write(__name__ + " ")
SCALE = 1

class Model:
    def value(self):
        return 1 * SCALE
"""


@pytest.fixture(params=[True, False], ids=["with bytecode", "without bytecode"])
def mine(request, write, tmp_path, monkeypatch):
    """The user's module `mine_top`, imported already. It imports its neighbours `mine_left` and `mine_right`."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", not request.param)
    imports = {"mine_top": "import mine_left, mine_right", "mine_left": "", "mine_right": ""}
    for name, line in imports.items():
        write(f"{name}.py", MODULE.format(imports=line))
        os.utime(f"{name}.py", (1, 1))
    monkeypatch.syspath_prepend(tmp_path)
    yield importlib.import_module("mine_top")
    for name in imports:
        del sys.modules[name]


def executed_again():
    return Path("executed.txt").read_text().split()[3:]


def edit(name, old, new):
    file = Path(f"{name}.py")
    file.write_text(file.read_text().replace(old, new))


def test_an_unedited_module_is_not_executed_again_and_keeps_its_globals(mine):
    mine.SCALE = 5
    assert own_code.digests("mine_top.Model") == own_code.digests("mine_top.Model")
    assert (executed_again(), mine.Model().value()) == ([], 5)


def test_an_edit_between_the_import_and_the_first_job_takes_effect(mine):
    edit("mine_top", "1 * SCALE", "2 * SCALE")
    own_code.digests("mine_top.Model")
    assert (executed_again(), mine.Model().value()) == (["mine_top"], 2)


def test_an_edit_executes_only_that_module_and_those_that_import_it(mine):
    before = own_code.digests("mine_top.Model")
    edit("mine_left", "SCALE = 1", "SCALE = 2")
    after = own_code.digests("mine_top.Model")
    assert own_code.digests("mine_top.Model") == after != before
    assert executed_again() == ["mine_left", "mine_top"]


def test_a_module_that_the_user_has_reloaded_is_left_alone(mine):
    own_code.digests("mine_top.Model")
    edit("mine_top", "1 * SCALE", "20 * SCALE")
    importlib.reload(mine)
    own_code.digests("mine_top.Model")
    assert (executed_again(), mine.Model().value()) == (["mine_top"], 20)


def test_a_class_that_a_notebook_imported_before_an_edit_does_not_pass_for_the_new_one(mine, notebook):
    notebook("from mine_top import Model")
    assert own_code.digests("__main__.Model") == own_code.digests("mine_top.Model")
    edit("mine_top", "1 * SCALE", "2 * SCALE")
    assert own_code.digests("__main__.Model")[0] != own_code.digests("mine_top.Model")[0]


def test_a_path_may_name_a_member_of_a_class(mine):
    assert own_code.locate("mine_top.Model.value") is mine.Model.value
