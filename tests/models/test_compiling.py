import os
import shutil
import subprocess
import sys
from pathlib import Path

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
