import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from ksa.bench import cluster_tasks
from ksa.bench.lineup import Limits, solver_named
from ksa.machine import cpu_cores


@pytest.mark.parametrize(("device", "places"), [("cpu", cpu_cores()), ("gpu", 1)])
def test_a_machine_runs_one_job_a_core_and_one_a_gpu(tmp_path, monkeypatch, device, places):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    solver, inside, crowds = solver_named("core", Limits(time_limit=1, device=device)), set(), []

    def job(_):
        with cluster_tasks._place_for(solver):
            inside.add(threading.get_ident())
            time.sleep(0.03)
            crowds.append(len(inside))
            inside.remove(threading.get_ident())

    with ThreadPoolExecutor(places + 3) as threads:
        list(threads.map(job, range(places + 3)))
    assert max(crowds) <= places
