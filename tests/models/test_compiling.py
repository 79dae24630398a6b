import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numba
import pytest
from numba.extending import overload

from tsrepro.models import compiling

MODELS = Path(__file__).parents[2] / "models"
FILES = {
    "inner.py": "from numba import njit\n\n@njit\ndef gain():\n    return 2\n",
    "middle.py": "from tsrepro.models.inner import gain\n",
    "outer.py": (
        "from tsrepro.models.compiling import kernel\nfrom tsrepro.models.middle import gain\n\n"
        "@kernel()\ndef scaled(x):\n    return gain() * x\n"
    ),
}


def test_a_kernel_comes_from_the_cache_until_a_file_that_it_imports_is_edited(tmp_path):
    folder = tmp_path / "tsrepro/models"
    folder.mkdir(parents=True)
    for name in ("__init__.py", "compiling.py", "source_digest.py"):
        shutil.copy(MODELS / name, folder)
    (tmp_path / "tsrepro/data").symlink_to(MODELS.parent / "data")
    for name, text in FILES.items():
        (folder / name).write_text(text)

    def value_and_hits():
        script = "from tsrepro.models.outer import scaled; print(scaled(3), len(scaled.stats.cache_hits))"
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        return subprocess.check_output([sys.executable, "-c", script], env=environment, text=True).split()

    assert value_and_hits() == ["6", "0"]
    assert value_and_hits() == ["6", "1"]
    (folder / "inner.py").write_text(FILES["inner.py"].replace("2", "10"))
    assert value_and_hits() == ["30", "0"]


@pytest.mark.parametrize(
    ("module", "limit", "notices"),
    [("tsrepro.models.sums", 0.05, 1), ("tsrepro.models.sums", 60, 0), ("mine", 0.05, 0)],
)
def test_a_slow_compilation_of_ours_is_announced_once(monkeypatch, capsys, module, limit, notices):
    def slow_to_compile(): ...

    @overload(slow_to_compile)
    def implement():
        time.sleep(0.15)
        return lambda: 1

    def inner():
        return slow_to_compile()

    def outer():
        return compiled_inner() + 1

    inner.__module__ = outer.__module__ = module
    compiled_inner = numba.njit(inner)
    monkeypatch.setattr(compiling, "NOTICE_SECONDS", limit)
    assert numba.njit(outer)() == 2
    notice = "Compiling sums.outer for this processor. Later runs load it from a cache."
    assert capsys.readouterr().err.splitlines() == [notice] * notices


WITHOUT_JIT = """
import numpy as np
from tsrepro.data.errors import InputError
from tsrepro.models.networks.lstm import compiled_engine
from tsrepro.models.networks.lstm.model import LSTM
from tsrepro.models.protocols import Shape

weights = np.zeros(1)
compiled_engine._adam(weights, np.ones(1), np.ones(1), np.zeros((2, 1)), 1, 0.5)
print(round(weights[0], 5))
try:
    LSTM(lags=1, layers=[1], device="cpu").warm_up(Shape())
except InputError as error:
    print(error)
"""


def test_without_the_jit_a_plain_kernel_runs_and_one_with_processor_instructions_names_the_cause():
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    printed = subprocess.check_output([sys.executable, "-c", WITHOUT_JIT], env=environment, text=True)
    step, refusal = printed.splitlines()
    assert step == "-0.5"  # Adam's first step is its rate
    assert "Unset NUMBA_DISABLE_JIT" in refusal
