"""This module runs jobs on a Dask cluster.

Each task carries its instance, so no disk need be shared.
"""

import logging
import uuid
import warnings
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

from ksa.bench import cluster_tasks
from ksa.bench.campaign import Finished
from ksa.bench.jobs import Job, Solver, packed
from ksa.devices.cuda.errors import NoGpuError, gpu_error
from ksa.errors import InputError, KsaError, KsaWarning, MachineError
from ksa.system import WAKE_SECONDS

CONNECT_SECONDS, QUIET_SECONDS = 10, 5
GPU_RESOURCE = "GPU"


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise MachineError(
                "--scheduler needs Dask; install ksa's extra `cluster`, "
                'or run pip install "dask[distributed]"'
            ) from None
        for name in "distributed", "distributed.client", "tornado", "asyncio":
            logging.getLogger(name).setLevel(logging.CRITICAL)  # their logs hold tracebacks
        warnings.filterwarnings("ignore", "Sending large graph")
        self._address, self._campaign = address, uuid.uuid4().hex
        self._done: SimpleQueue[Any] = SimpleQueue()
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except ValueError:
            raise InputError(f"{address!r} is no address; write it as tcp://HOST:8786") from None
        except OSError:
            raise MachineError(
                f"no Dask scheduler answers at {address}; start one, or check the address"
            ) from None

    def expect_a_gpu(self) -> None:
        if not any(GPU_RESOURCE in worker["resources"] for worker in self._workers()):
            cure = f"start one with --resources {GPU_RESOURCE}=1"
            raise gpu_error("no worker offers a GPU", cure, NoGpuError)

    def check(self, solver: Solver) -> None:
        future = self._submit(cluster_tasks.check, solver)
        self._result(self._next_done())
        future.release()

    def __call__(self, jobs: Sequence[Job]) -> Finished:
        """Runs the jobs on the cluster, and yields each with its outcome as it ends.

        A short queue keeps the order interleaved. Dask reruns what a lost worker held.
        """
        waiting = enumerate(jobs)
        running: dict[Any, Job] = {}
        width = 0
        while True:
            if len(running) <= width // 2:  # workers may have joined or left
                width = 4 * sum(worker["nthreads"] for worker in self._workers()) + 4
                for number, job in islice(waiting, max(0, width - len(running))):
                    task = job.solver, packed(job.instance), job.seed
                    running[self._submit(cluster_tasks.run, *task, priority=-number)] = job
            if not running:
                return
            future = self._next_done()
            yield running.pop(future), self._result(future)

    def close(self) -> None:
        with suppress(Exception):  # the cluster may be gone
            if self._client.status == "running":
                self._client.run(cluster_tasks.end, self._campaign, on_error="ignore")
            self._client.close(timeout=2)

    def _workers(self) -> list[Any]:
        try:
            return list(self._client.scheduler_info(n_workers=-1)["workers"].values())
        except Exception as error:
            raise self._broken(error) from None

    def _submit(self, task: Any, solver: Solver, *arguments: Any, priority: int = 0) -> Any:
        resources = {GPU_RESOURCE: 1} if solver.on_gpu else None
        options = {"pure": False, "priority": priority, "resources": resources}
        try:
            future = self._client.submit(task, self._campaign, solver, *arguments, **options)
        except Exception as error:
            raise self._broken(error) from None
        future.add_done_callback(self._done.put)
        return future

    def _next_done(self) -> Any:
        while True:
            for _ in range(round(QUIET_SECONDS / WAKE_SECONDS)):
                with suppress(Empty):
                    return self._done.get(timeout=WAKE_SECONDS)
            if self._client.status != "running":
                raise self._broken(ConnectionError("the scheduler is gone"))
            if not self._workers():
                message = f"the scheduler at {self._address} has no workers; waiting for one"
                warnings.warn(message, KsaWarning, stacklevel=1)

    def _result(self, future: Any) -> Any:
        try:
            return future.result()
        except KsaError:
            raise
        except Exception as error:
            raise self._broken(error) from None

    def _broken(self, error: Exception) -> MachineError:
        cause = f"{type(error).__name__}: {str(error).strip().partition(chr(10))[0][:150]}"
        return MachineError(
            f"the cluster at {self._address} failed ({cause}); check that it is up, with this ksa "
            "on the scheduler and each worker, then run the same command to resume"
        )
