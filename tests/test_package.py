"""The built wheel, installed away from the checkout."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FOLDERS = ("conf", "data", "metrics", "models", "runner")
IN_ONE_PROCESS = """
import json, sys
from tsrepro.runner import cli
from tsrepro.runner.jobs import training
training._plot = lambda *_: b"drawn only by the first command and in the pool"
print(cli.__file__)
for words in json.loads(sys.argv[1]):
    print(end="\\0")
    assert cli.main(words) == 0, words
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The wheel, and the files of the five folders."""
    source = tmp_path_factory.mktemp("source")
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__", ".*"))
    files = {f"tsrepro/{file.relative_to(source).as_posix()}" for file in source.rglob("*") if file.is_file()}
    for name in ("pyproject.toml", "README.md", "LICENSE", "run.py"):
        shutil.copy(ROOT / name, source)
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation", source], check=True, capture_output=True
    )
    return next(source.glob("dist/*.whl")), files


def test_the_wheel_holds_every_file_under_one_name(built):
    wheel, files = built
    assert {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name} == files


def follow(name, folder):
    """Writes the files that a page of the manual gives, and returns its commands that use them."""
    page = (ROOT / "docs" / name).read_text(encoding="utf-8")
    for file, text in re.findall(r"`(mine/\S+)`:\n\n```\w+\n(.*?)```", page, re.DOTALL):
        (folder / file).parent.mkdir(parents=True, exist_ok=True)
        (folder / file).write_text(text)
    lines = [line for line in page.splitlines() if line.startswith("tsrepro") and "mine" in line]
    return [shlex.split(line)[1:] for line in lines]


def test_the_manuals_own_model_and_paper_run_against_the_installed_wheel(built, tmp_path):
    site = tmp_path / "site"
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target", site, built[0]]
    subprocess.run(install, check=True, capture_output=True)

    def run(*command):
        done = subprocess.run(
            command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(site)}, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    alone, compare, add_row = follow("extending.md", tmp_path)
    reproduce, calibrate, check = follow("own-paper.md", tmp_path)
    printed = run(site / "bin/tsrepro", *alone, "tracking=false")
    assert "airline drift holdout" in printed
    job = printed.split("job ")[1][:16]
    commands = [
        [*compare, "tracking=false", "hydra/launcher=basic"],
        [*add_row, "tracking=false"],  # in a pool, whose workers must find the wheel and the model too
        [*reproduce, "tracking=false", "output_dir=paper", "hydra/launcher=basic"],
        [*calibrate, "hydra/launcher=basic"],
        [*check, "hydra/launcher=basic"],
        ["forecast", "--config-dir", "mine", f"job={job}", "horizon=3"],
    ]
    origin, compared, *_, checked, forecast = run(sys.executable, "-c", IN_ONE_PROCESS, json.dumps(commands)).split(
        "\0"
    )
    assert origin.startswith(str(site))
    assert "\ndrift " in compared
    assert "AIP,I,drift,,g_e,,,0." in (tmp_path / "outputs/report/cqso/table_11.csv").read_text()
    assert "**reproduced**" in (tmp_path / "paper/report/lags/README.md").read_text()
    assert "lags: passed" in checked
    assert len(forecast.split()) == 4
