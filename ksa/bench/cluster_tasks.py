"""These functions run inside a Dask worker."""

import os
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from ksa.bench.jobs import Outcome, Solver
from ksa.bench.sandbox import Sandboxes
from ksa.errors import MachineError
from ksa.machine import cpu_cores
from ksa.system import allowed_cores, user_mark

_campaigns: dict[str, Sandboxes] = {}


def check(campaign: str, solver: Solver) -> None:
    with _place_for(solver):
        _sandboxes(campaign).check(solver)


def run(campaign: str, solver: Solver, instance: bytes, seed: int) -> Outcome:
    with _place_for(solver):
        return _sandboxes(campaign).run(solver, instance, seed)


def end(campaign: str) -> None:
    """Closes a campaign's sandboxes on this worker.

    Their entry stays, closed, so that a task still on its way starts nothing.
    """
    _sandboxes(campaign).close()


def _sandboxes(campaign: str) -> Sandboxes:
    if campaign not in _campaigns:
        for earlier in list(_campaigns.values()):
            earlier.close_idle()  # a campaign that was killed never ended
        _campaigns.setdefault(campaign, Sandboxes())
    return _campaigns[campaign]


@contextmanager
def _place_for(solver: Solver) -> Iterator[None]:
    """Reserves the cores and the GPU that the solver needs, for the length of the block.

    Workers on one machine know nothing of each other, so lock files share out its hardware.
    """
    threads, cores = solver.settings["threads"], cpu_cores()
    if threads > cores:
        raise MachineError(f"a worker has only {cores} cores; lower --threads")
    gpu = os.environ.get("CUDA_VISIBLE_DEVICES", "0").split(",")[0].replace("/", "-")
    with (
        _holding([f"gpu-{gpu}"], int(solver.on_gpu)),
        _holding([f"core-{core}" for core in allowed_cores()[:cores]], threads),
    ):
        yield


@contextmanager
def _holding(names: Sequence[str], count: int) -> Iterator[None]:
    folder = Path(tempfile.gettempdir(), f"ksa-locks-{user_mark()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    while True:
        with ExitStack() as files:
            held = 0
            for name in names:
                if held < count:
                    with suppress(Timeout):
                        files.enter_context(FileLock(folder / name, timeout=0))
                        held += 1
            if held == count:
                yield
                return
        time.sleep(0.005)
