"""Makes .venv from the Python that runs this, unless it has that one already. Old Pythons must be able to parse it."""

import platform
import sys

if sys.version_info[:2] not in [(3, 11), (3, 12), (3, 13)]:
    found = sys.executable + " is " + platform.python_version()
    sys.exit("tsrepro needs Python 3.11 to 3.13, and " + found + ". Name another: make install PYTHON=python3.12")
if (sys.platform, platform.machine()) == ("darwin", "x86_64"):
    sys.exit("PyTorch has had no wheel for Intel Macs since version 2.2. Use Linux, for instance in a container.")

import venv
from pathlib import Path

stamp = Path(sys.argv[1])
interpreter = Path(sys.executable).resolve()
if (stamp.parent / "bin" / "python").resolve() != interpreter:
    venv.create(stamp.parent, clear=True, symlinks=True, with_pip=True)
if not stamp.exists():
    stamp.write_text(str(interpreter))
