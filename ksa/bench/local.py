"""This module runs a campaign's jobs on this machine."""

import threading
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import nullcontext
from itertools import islice

from ksa.bench.campaign import Finished
from ksa.bench.jobs import Job, Outcome, Solver, packed
from ksa.bench.sandbox import Sandboxes
from ksa.devices.cuda.discovery import check_driver
from ksa.system import WAKE_SECONDS


class Local:
    def __init__(self, jobs_at_once: int) -> None:
        self._width = jobs_at_once
        self._threads = ThreadPoolExecutor(jobs_at_once)
        self._sandboxes, self._gpu = Sandboxes(), threading.Lock()

    def expect_a_gpu(self) -> None:
        """Raises an error unless the NVIDIA driver is usable.

        The GPU itself is probed by the solver's own process, since some GPUs admit only one.
        """
        check_driver()

    def check(self, solver: Solver) -> None:
        self._sandboxes.check(solver)

    def __call__(self, jobs: Sequence[Job]) -> Finished:
        """Runs the jobs, and yields each with its outcome as it ends.

        A job starts only once the last one is recorded, so that work never competes with it.
        """
        waiting = iter(jobs)
        running: dict[Future[Outcome], Job] = {}
        while True:
            for job in islice(waiting, self._width - len(running)):
                running[self._threads.submit(self._run, job)] = job
            if not running:
                return
            for future in wait(running, WAKE_SECONDS, FIRST_COMPLETED).done:
                yield running.pop(future), future.result()

    def close(self) -> None:
        self._sandboxes.close()
        self._threads.shutdown(cancel_futures=True)

    def _run(self, job: Job) -> Outcome:
        with self._gpu if job.solver.on_gpu else nullcontext():
            return self._sandboxes.run(job.solver, packed(job.instance), job.seed)
