"""Each way in which a real machine can fail, with the exceptions that CuPy really raises."""

import builtins
import errno
import gc
import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import ksa
from ksa.bench.store import read_records
from ksa.devices.cuda import discovery
from ksa.engines.annealers.core import CoreAnnealer
from tests.conftest import need
from tests.devices.host_cuda.stand_in import HostCupy, Kernel

RUN = "run", "KP11", "--chains", 3000, "--json"


def runtime_error(status):
    return need("cupy.cuda.runtime").CUDARuntimeError(status)


def compile_error():
    text = 'paper.cu(1): warning: this\npaper.cu(9): error: no "x"\n1 error detected'
    return need("cupy.cuda.compiler").CompileException(text, "", "paper.cu", ())


def missing_nvrtc():
    return need("cuda.pathfinder").DynamicLibNotFoundError('Failure finding "libnvrtc.so.13"')


# The step that fails, its exception, and words of the cause and of the cure.
FAULTS = {
    "memory": (
        "allocate",
        lambda: need("cupy.cuda.memory").OutOfMemoryError(9, 0),
        "out of memory",
        "stop the",
    ),
    "context": ("compile", lambda: runtime_error(2), "out of memory", "stop the"),
    "busy": ("allocate", lambda: runtime_error(46), "is busy", "wait"),
    "compile": ("compile", compile_error, 'did not compile (paper.cu(9): error: no "x")', "extra"),
    "nvrtc": ("compile", missing_nvrtc, "NVRTC", "extra"),
    "cache": (
        "compile",
        lambda: OSError(errno.EROFS, "Read-only", "/k"),
        "cache, /k",
        "CUPY_CACHE_DIR",
    ),
    "watchdog": ("launch", lambda: runtime_error(702), "watchdog", "no display"),
    "driver": ("launch", lambda: runtime_error(222), "too old", "update the driver"),
    "other": ("launch", lambda: runtime_error(719), "CUDA error 719", "nvidia-smi"),
}


@pytest.fixture
def machine(monkeypatch, curand_headers):
    """A machine on which everything is installed. Each test takes one thing away."""
    cupy, finder = HostCupy(), need("cuda.pathfinder")
    for module in "runtime", "compiler", "memory":  # the real ones, before the stand-in hides them
        need(f"cupy.cuda.{module}")
    monkeypatch.setattr(discovery, "driver_version", lambda: 13)
    monkeypatch.delenv("CUDA_VISIBLE_DEVICES", raising=False)
    monkeypatch.setitem(sys.modules, "cupy", cupy)
    return SimpleNamespace(cupy=cupy, finder=finder)


def fail(machine, step, make_error, after=0):
    steps = []

    def before(name):
        steps.append(name)
        if name == step and steps.count(step) > after:
            raise make_error()

    machine.cupy.before = before


def refusal(command):
    """What --device gpu says. `ksa devices` and --device auto must agree with it."""
    message = command(*RUN, "--device", "gpu").error(status=1).removeprefix("ksa: error: ")
    assert message.endswith("--device cpu")
    assert f"none: {message}\nauto  uses the CPU" in command("devices").out
    ran = command(*RUN, "--runs", 2)
    assert [record["device"] for record in ran.records] == ["cpu", "cpu"]
    assert ran.err == f"ksa: warning: going on with the CPU: {message}\n"
    return message


def test_a_complete_machine_uses_its_gpu(machine, command):
    assert "gpu   host emulation\nauto  uses the GPU" in command("devices").out
    assert machine.cupy.launches
    ran = command(*RUN)
    assert (ran.records[0]["device"], ran.err) == ("gpu", "")


def test_no_driver_needs_no_warning(no_gpu, command):
    assert "no NVIDIA driver" in command(*RUN, "--device", "gpu").error(status=1)
    assert "auto  uses the CPU" in command("devices").out
    ran = command(*RUN)
    assert (ran.records[0]["device"], ran.err) == ("cpu", "")


def test_a_gpu_hidden_on_purpose_needs_no_warning(machine, command, monkeypatch):
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "")
    ran = command(*RUN)
    assert (ran.records[0]["device"], ran.err) == ("cpu", "")


@pytest.mark.parametrize("fault", FAULTS)
def test_each_fault_has_its_own_cause_and_cure(machine, command, fault):
    step, make_error, cause, cure = FAULTS[fault]
    fail(machine, step, make_error)
    said_cause, _, said_cure = refusal(command).rpartition("; ")
    assert cause in said_cause
    assert cure in said_cure


@pytest.mark.parametrize("method", ["paper", "core"])
def test_the_cpu_takes_over_from_a_gpu_that_fails_on_the_way(machine, method):
    fail(machine, "launch", lambda: runtime_error(702), after=2)
    instance = ksa.load("KP16")
    with pytest.warns(ksa.KsaWarning, match="watchdog"):
        result = ksa.anneal(instance, method, moves=10**6)
    expected = ksa.anneal(instance, method, "cpu", moves=10**6)
    assert (result.device, result.items, result.moves) == ("cpu", expected.items, expected.moves)


def test_a_gpu_that_computes_wrongly_is_not_used(machine, command, monkeypatch):
    launch = Kernel.__call__

    def with_another_seed(kernel, grid, block, arguments, **options):
        launch(kernel, grid, block, (*arguments[:7], arguments[7] + 1, *arguments[8:]), **options)

    monkeypatch.setattr(Kernel, "__call__", with_another_seed)
    assert "differs from the CPU's" in refusal(command)


@pytest.mark.parametrize("release", [12, 13])
def test_no_cupy(machine, command, monkeypatch, release):
    monkeypatch.setattr(discovery, "driver_version", lambda: release)
    monkeypatch.setitem(sys.modules, "cupy", None)
    assert f'does not load; run pip install ".[cuda{release}]"' in refusal(command)


def test_a_home_folder_that_cannot_be_written(machine, command, monkeypatch):
    really = builtins.__import__

    def importing(name, *arguments, **options):
        if name == "cupy":
            raise PermissionError(errno.EACCES, "Permission denied", "/.cupy")
        return really(name, *arguments, **options)

    monkeypatch.setattr(builtins, "__import__", importing)
    assert "/.cupy (Permission denied); set CUPY_CACHE_DIR" in refusal(command)


@pytest.mark.parametrize(("status", "cause"), [(100, "no CUDA device"), (35, "too old")])
def test_no_usable_device(machine, command, status, cause):
    def count():
        raise runtime_error(status)

    machine.cupy.cuda.runtime.getDeviceCount = count
    assert cause in refusal(command)


def test_no_curand_headers(machine, command, monkeypatch):
    monkeypatch.setattr(machine.finder, "find_nvidia_header_directory", lambda name: None)
    assert "cuRAND's headers are missing" in refusal(command)


def test_a_gpu_too_old_for_cuda_13(machine, command):
    machine.cupy.cuda.Device = lambda: SimpleNamespace(id=0, compute_capability="52")
    assert "cuda12" in refusal(command)


@pytest.mark.parametrize(
    "words",
    ["solve KP11", "bench KP1 --solver greedy --seeds 1 --out runs", "run KP1 --device cpu"],
)
def test_a_command_that_needs_no_gpu_never_looks_for_one(command, monkeypatch, tmp_path, words):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(discovery, "driver_version", lambda: pytest.fail("it looked"))
    assert command(*words.split()).status == 0


@pytest.mark.parametrize("launches", [0, 8])
def test_a_campaign_never_mixes_devices(machine, command, monkeypatch, tmp_path, launches):
    """The solver's own process gets a stand-in that fails after so many launches."""
    (tmp_path / "sitecustomize.py").write_text(f"""
from cuda.pathfinder import find_nvidia_header_directory
from cupy.cuda.runtime import CUDARuntimeError
from ksa.devices.cuda import discovery
from tests.devices.host_cuda.stand_in import HostCupy

def before(step):
    if step == "launch" and len(cupy.launches) >= {launches}:
        raise CUDARuntimeError(702)

cupy = HostCupy()
cupy.before = before
discovery.find_gpu = lambda: discovery.GpuSetup(cupy, find_nvidia_header_directory("curand"))
""")
    monkeypatch.setenv("PYTHONPATH", f"{tmp_path}{os.pathsep}{Path(__file__).parents[2]}")
    words = "bench KP11 --solver paper --moves 135 --seeds 9 --reference-time 0 --jobs 1 --out"
    ran = command(*words.split(), tmp_path / "runs")
    assert (ran.status, ran.err.count("watchdog")) == (0, 1)
    records = read_records(tmp_path / "runs")
    assert all(r["device"] == r["settings"]["device"] and not r["failure"] for r in records)
    assert [record["device"] for record in records].count("cpu") == 9
    assert (len(records) > 9) == (launches > 0)
    assert command(*words.split(), tmp_path / "gpu", "--device", "gpu").status == 1


def count_of(kind):
    gc.collect()
    return sum(type(one) is kind for one in gc.get_objects())


def test_a_gpu_that_fails_on_the_way_leaves_no_native_object_behind(machine):
    """CuPy's own exception holds the failed run's frames, which nanobind would report at exit."""
    fail(machine, "allocate", lambda: runtime_error(46), after=8)
    before = count_of(CoreAnnealer)
    with pytest.warns(ksa.KsaWarning, match="is busy"):
        ksa.anneal(ksa.load("KP15"), "core", moves=100_000)
    assert count_of(CoreAnnealer) == before
