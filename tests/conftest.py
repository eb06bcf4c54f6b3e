import json
import os
import sys
import warnings
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

import ksa
from ksa import MachineError, cli
from ksa.devices import choice
from ksa.devices.cuda import discovery
from ksa.flags import speaking_in_flags
from tests.devices.host_cuda.stand_in import HostCupy

pytest.register_assert_rewrite("tests.reference", "tests.questions.truth")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(config, items):
    try:
        discovery.find_gpu()
    except MachineError:
        config.hook.pytest_deselected(
            items=[item for item in items if item.get_closest_marker("gpu")]
        )
        items[:] = [item for item in items if not item.get_closest_marker("gpu")]


def need(module):
    """Skips without an optional package, except in CI, where nothing may skip."""
    if module.startswith(("cuda", "cupy")) and sys.platform != "linux":
        pytest.skip("Windows and macOS lack ucontext, and get no CUDA packages without a GPU")
    if os.environ.get("CI"):
        return __import__(module, fromlist=["_"])
    return pytest.importorskip(module)


def not_on_windows(lacking):
    return pytest.mark.skipif(sys.platform == "win32", reason=f"Windows lacks {lacking}")


@pytest.fixture(autouse=True)
def no_gpu_has_failed(monkeypatch):
    monkeypatch.setattr(choice, "failures", [])


@pytest.fixture(autouse=True)
def no_width_is_set(monkeypatch):
    monkeypatch.delenv("COLUMNS", raising=False)  # pytest-xdist sets it


@pytest.fixture
def curand_headers():
    return need("cuda.pathfinder").find_nvidia_header_directory("curand")


@pytest.fixture
def emulate(monkeypatch, request):
    """Makes --device gpu run the CUDA sources on the host."""

    def install(**traits):
        setup = discovery.GpuSetup(HostCupy(**traits), request.getfixturevalue("curand_headers"))
        monkeypatch.setattr(discovery, "find_gpu", lambda: setup)
        monkeypatch.delenv("CUDA_VISIBLE_DEVICES", raising=False)
        return setup.cupy

    return install


@pytest.fixture(params=["forwards", "backwards", pytest.param("real", marks=pytest.mark.gpu)])
def gpu(request, emulate):
    if request.param != "real":
        emulate(backwards=request.param == "backwards")


@pytest.fixture
def no_gpu(monkeypatch):
    monkeypatch.setattr(discovery, "driver_version", lambda: None)


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("KSA_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("KSA_DATA names no folder of public instances")
    return Path(folder)


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def records(self):
        assert self.status == 0, self.err
        return [json.loads(line, parse_float=Decimal) for line in self.out.splitlines()]

    def error(self, status=2):
        assert (self.status, self.out) == (status, "")
        (line,) = self.err.splitlines()
        assert line.startswith("ksa: error: ")
        return line


@pytest.fixture
def command(capsys):
    def run(*arguments):
        status = cli.run(list(map(str, arguments)))
        return Ran(status, *capsys.readouterr())

    return run


@pytest.fixture
def read(tmp_path):
    """Loads this content as a command does, from a file whose name says nothing of its format."""

    def load(content, **options):
        path = tmp_path / "file"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        with speaking_in_flags():
            return ksa.load(path, **options)

    return load


@pytest.fixture
def heard(read):
    """The instance, or None if it is refused, and all that the reader said."""

    def load(content, **options):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                return read(content, **options), "\n".join(str(one.message) for one in caught)
            except ksa.InputError as error:
                return None, str(error)

    return load
