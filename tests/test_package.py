"""The built wheel, installed away from the checkout."""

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


def test_the_manuals_own_model_runs_against_the_installed_wheel(built, tmp_path):
    site, page = tmp_path / "site", (ROOT / "docs/extending.md").read_text(encoding="utf-8")
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target", site, built[0]]
    subprocess.run(install, check=True, capture_output=True)
    for name, text in re.findall(r"`(mine/\S+)`:\n\n```\w+\n(.*?)```", page, re.DOTALL):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)

    def run(*command):
        done = subprocess.run(
            command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(site)}, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert str(site) in run(sys.executable, "-c", "import tsrepro.runner.cli as cli; print(cli.__file__)")
    commands = [shlex.split(line)[1:] for line in page.splitlines() if line.startswith("tsrepro") and "mine" in line]
    alone, compared, _ = (run(site / "bin/tsrepro", *words, "tracking=false") for words in commands)
    assert "airline drift holdout" in alone
    assert "\ndrift " in compared
    assert "AIP,I,drift,,g_e,,,0." in (tmp_path / "outputs/report/cqso/table_11.csv").read_text()
    job = alone.split("job ")[1][:16]
    page = (ROOT / "docs/own-paper.md").read_text(encoding="utf-8")
    for name, text in re.findall(r"`(mine/\S+)`:\n\n```\w+\n(.*?)```", page, re.DOTALL):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    reproduce, *checks = (shlex.split(line)[1:] for line in page.splitlines() if line.startswith("tsrepro"))
    run(site / "bin/tsrepro", *reproduce, "tracking=false", "hydra/launcher=basic", "output_dir=paper")
    assert "**reproduced**" in (tmp_path / "paper/report/lags/README.md").read_text()
    assert "lags: passed" in [run(site / "bin/tsrepro", *words, "hydra/launcher=basic") for words in checks][-1]
    assert len(run(site / "bin/tsrepro", "forecast", "--config-dir", "mine", f"job={job}", "horizon=3").split()) == 4
