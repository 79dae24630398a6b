"""Which device a job gets, with stand-ins for the driver and the GPUs."""

import subprocess
import sys

import pytest
import torch
from filelock import FileLock

from tsrepro.data.errors import InputError
from tsrepro.models import device


@pytest.fixture
def gpus(monkeypatch, tmp_path, forget_devices):
    """Installs some GPUs, on which every computation raises `fault` if that is given."""
    monkeypatch.setenv("TSREPRO_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(device, "_has_driver", lambda: True)
    monkeypatch.setattr(device, "_held_locks", [])

    def install(count, fault=None):
        def ones(size, device):
            if fault:
                raise fault
            return torch.zeros(size)

        monkeypatch.setattr(torch.cuda, "device_count", lambda: count)
        monkeypatch.setattr(torch, "ones", ones)
        forget_devices()

    return install


def test_auto_takes_a_gpu_if_there_is_one_and_an_absent_one_is_refused(gpus):
    gpus(1)
    assert (device.resolve("auto"), device.place("auto")) == ("cuda", "cuda:0")
    with pytest.raises(InputError, match="finds 1 GPU"):
        device.resolve("cuda:1")
    gpus(0)
    assert device.resolve("auto") == "cpu"
    with pytest.raises(InputError, match="finds 0 GPU"):
        device.resolve("cuda")


def test_auto_falls_back_from_a_gpu_that_cannot_compute_and_says_why(gpus):
    gpus(1, RuntimeError("CUDA error: no kernel image is available\nCUDA kernel errors might be reported later"))
    with pytest.warns(UserWarning, match="takes the CPU.* no kernel image is available.$"):
        assert device.place("auto") == "cpu"
    with pytest.raises(InputError, match="device=cuda cannot be used: CUDA error: no kernel image"):
        device.resolve("cuda")


def test_workers_take_the_gpus_in_turn_and_one_that_ends_frees_its_turn(gpus, forget_devices):
    gpus(3)
    places = []
    for _ in range(5):
        forget_devices()
        places.append(device.place("auto"))
        assert device.place("cuda") == places[-1]
        assert device.resolve("auto") == "cuda"  # a job's id must not depend on the worker
    assert places == ["cuda:0", "cuda:1", "cuda:2", "cuda:0", "cuda:1"]
    assert device.place("cuda:2") == "cuda:2"

    device._held_locks[0].release()
    forget_devices()
    assert device.place("auto") == "cuda:0"


def test_without_locks_the_process_id_picks_the_gpu(gpus, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError

    gpus(4)
    monkeypatch.setattr(FileLock, "acquire", refuse)
    monkeypatch.setattr(device.os, "getpid", lambda: 4002)
    assert device.place("auto") == "cuda:2"


@pytest.mark.skipif(device._has_driver(), reason="this machine has a GPU driver")
def test_without_a_driver_pytorch_is_not_imported():
    code = "import sys; from tsrepro.models.device import resolve; print(resolve('auto'), 'torch' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "cpu False\n"
