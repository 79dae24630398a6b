import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = ["conf", "data", "metrics", "models", "runner"]
ROOMS = [
    "display",
    "config",
    "scenarios",
    "storage",
    "tracking",
    "jobs",
    "report",
    "papers",
    "sweeps",
    "compare",
    "check",
    "verbs",
]


def imported(file):
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{file} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_a_folder_imports_only_from_those_below_it(layer):
    above = tuple(f"tsrepro.{name}" for name in LAYERS[LAYERS.index(layer) + 1 :])
    files = list((ROOT / layer).rglob("*.py"))
    assert files
    assert [(file, name) for file in files for name in imported(file) if name.startswith(above)] == []


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_only_the_runner_knows_hydra_and_mlflow(layer):
    libraries = {name.partition(".")[0] for file in (ROOT / layer).rglob("*.py") for name in imported(file)}
    assert not libraries & {"hydra", "omegaconf", "mlflow"}


@pytest.mark.parametrize("room", ROOMS)
def test_a_room_of_the_runner_imports_only_from_those_before_it(room):
    later = tuple(f"tsrepro.runner.{name}." for name in [*ROOMS[ROOMS.index(room) + 1 :], "api", "cli"])
    files = list((ROOT / "runner" / room).rglob("*.py"))
    assert files
    assert [(file, name) for file in files for name in imported(file) if f"{name}.".startswith(later)] == []


def test_only_the_ways_in_lie_outside_the_rooms():
    names = {path.name for path in (ROOT / "runner").iterdir()} - {"__init__.py", "__pycache__", "py.typed"}
    assert names == {*ROOMS, "api.py", "cli.py"}


def test_only_a_papers_own_package_imports_from_it():
    for file in (ROOT / "runner").rglob("*.py"):
        papers = {name.split(".")[3] for name in imported(file) if name.startswith("tsrepro.runner.papers.")}
        assert papers <= {file.parent.name}, file


def module_of(file):
    return ".".join(["tsrepro", *file.relative_to(ROOT).with_suffix("").parts]).removesuffix(".__init__")


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions and for type checking count too."""
    files = {module_of(file): file for layer in LAYERS for file in (ROOT / layer).rglob("*.py")}
    needs = {
        module: {name if name in files else name.rpartition(".")[0] for name in imported(file)} & files.keys()
        for module, file in files.items()
    }
    assert sum(map(len, needs.values())) > len(files)
    TopologicalSorter(needs).prepare()  # raises CycleError, which names the circle


def test_one_module_has_all_private_imports_from_hydra_omegaconf_and_mlflow():
    def is_private(name):
        return name.partition(".")[0] in ("hydra", "omegaconf", "mlflow") and "._" in name

    files = [file for file in (ROOT / "runner").rglob("*.py") if any(map(is_private, imported(file)))]
    assert [file.name for file in files] == ["hydra_internals.py"]
