import csv
import re
from pathlib import Path
from types import SimpleNamespace

import pytest
from hydra.core.plugins import Plugins

from tsrepro.runner.config.composer import Composer
from tsrepro.runner.storage import provenance

PAGE = (Path(__file__).parents[2] / "docs/own-paper.md").read_text(encoding="utf-8")


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")

    return write


@pytest.fixture
def own_paper(cli, write, no_plots, quick_launcher, monkeypatch):
    """Writes the manual's paper `lags`, and runs a verb on it. Its chapter is left without pictures."""
    for name, text in re.findall(r"`(mine/\S+)`:\n\n```\w+\n(.*?)```", PAGE, re.DOTALL):
        write(name, text)
    monkeypatch.setattr("tsrepro.runner.report.chapter.Chapter.draw", lambda chapter: None)
    monkeypatch.setitem(provenance._installation(), "commit", "0123abc")

    def own_paper(command):
        more = "tracking=false hydra/launcher=basic" if command.startswith("reproduce") else ""
        return cli(f"{command} paper=lags {more} --config-dir mine")

    return own_paper


@pytest.fixture
def rows():
    return lambda file: list(csv.DictReader(Path(file).read_text(encoding="utf-8").splitlines()))


@pytest.fixture
def launchers():
    """By name. Hydra imports its plugins anew, so the classes in their modules are not the ones it uses."""
    return {name.rpartition(".")[2]: plugin for name, plugin in Plugins.instance().class_name_to_class.items()}


@pytest.fixture
def quick_launcher(launchers, monkeypatch):
    """Stands in for Hydra's basic launcher, which takes longer to compose a small job than we take to train it.

    The real launchers run in the tests of `jobs`, in `verbs/test_hydra.py` and in the smoke run of each paper.
    """

    def launch(launcher, commands, first):
        worker = launcher.task_function
        composer = Composer(*worker.config_folders)
        return [SimpleNamespace(return_value=worker.run(composer.settings(words))) for words in commands]

    monkeypatch.setattr(launchers["BasicLauncher"], "launch", launch)
