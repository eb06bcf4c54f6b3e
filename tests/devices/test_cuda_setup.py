import sys
from types import SimpleNamespace

import pytest

from ksa.devices import cuda_setup
from tests.devices.host_cuda.stand_in import HostCupy


@pytest.fixture
def machine(monkeypatch):
    """A machine on which everything is installed. Each test takes one thing away."""
    cupy, finder = HostCupy(), SimpleNamespace(find_nvidia_header_directory=lambda name: "include")
    monkeypatch.setattr(cuda_setup, "driver_version", lambda: 13)
    monkeypatch.setitem(sys.modules, "cupy", cupy)
    monkeypatch.setitem(sys.modules, "cuda.pathfinder", finder)
    return SimpleNamespace(cupy=cupy, finder=finder)


def refusal(command):
    message = command("run", "KP1", "--device", "gpu").error(status=1)
    assert "--device cpu, which gives the same result" in message
    return message


def test_a_complete_machine_uses_its_gpu(machine, command):
    assert "gpu   host emulation\nauto  uses the GPU" in command("devices").out


def test_no_driver(no_gpu, command):
    assert "no NVIDIA driver" in refusal(command)
    assert "auto  uses the CPU" in command("devices").out
    assert command("run", "KP1", "--chains", 1, "--json").records[0]["device"] == "cpu"


@pytest.mark.parametrize("release", [12, 13])
def test_no_cupy(machine, command, monkeypatch, release):
    monkeypatch.setattr(cuda_setup, "driver_version", lambda: release)
    monkeypatch.setitem(sys.modules, "cupy", None)
    assert f"CuPy is not installed or does not load; run pip install '.[cuda{release}]'" in refusal(
        command
    )


@pytest.mark.parametrize(
    ("status", "cause"), [(100, "no CUDA device"), (35, "too old"), (999, "999")]
)
def test_no_usable_device(machine, command, status, cause):
    def fail():
        error = RuntimeError()
        error.status = status
        raise error

    machine.cupy.cuda.runtime.getDeviceCount = fail
    assert cause in refusal(command)


def test_no_curand_headers(machine, command):
    machine.finder.find_nvidia_header_directory = lambda name: None
    assert "cuRAND's headers are missing" in refusal(command)


def test_a_gpu_too_old_for_cuda_13(machine, command):
    machine.cupy.cuda.Device = lambda: SimpleNamespace(id=0, compute_capability="52")
    assert "cuda12" in refusal(command)
