"""This part solves MIPLIB's small models, beside CP-SAT alone on the same threads."""

import time
from pathlib import Path
from statistics import geometric_mean, median

import ksa
from benchmarks.support.timing import machine_note
from benchmarks.support.yardstick import data_folder
from ksa.engines.cp_sat.translation import Translation
from ksa.lowering.program import lower
from ksa.reports.sheet import Sheet, significant

THREADS, SECONDS, ROUNDS = 2, 10.0, 7
OPTIMA = {  # as R. Bixby, S. Ceria, C. McZeal and M. Savelsbergh published them for MIPLIB 3
    "p0033": 3089, "p0201": 7615, "p0548": 8691, "lseu": 1120, "mod008": 307, "enigma": 0,
    "gt2": 21166, "stein27": 18, "cap6000": -2451377,
}  # fmt: skip


def cp_sat_alone(instance: ksa.Instance, threads: int) -> float:
    """Times CP-SAT at its default settings, including the seconds to hand it the model."""
    from ortools.sat.python import cp_model

    started, model, solver = time.perf_counter(), cp_model.CpModel(), cp_model.CpSolver()
    Translation(lower(instance.model), model.Proto(), lambda: None)
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = threads, SECONDS
    solver.solve(model)
    return time.perf_counter() - started


def _race(instance: ksa.Instance) -> tuple[str, float, float, float]:
    rounds: list[tuple[float, float, float]] = []
    while len(rounds) < ROUNDS and sum(sum(one) for one in rounds) < 2 * SECONDS:
        result = ksa.solve(instance, workers=THREADS)
        assert (result.profit, result.status) == (OPTIMA[instance.name], "optimal")
        rounds.append((result.seconds, cp_sat_alone(instance, 1), cp_sat_alone(instance, THREADS)))
    ours, on_one, on_all = map(median, zip(*rounds, strict=True))
    return result.engine or "", ours, on_one, on_all


def measure(results: Path, scratch: Path) -> list[Sheet]:
    instances = [ksa.load(data_folder() / "miplib" / f"{name}.mps.gz") for name in OPTIMA]
    cp_sat_alone(instances[0], 1)  # imports it
    rows, ratios = [], []
    for instance in instances:
        engine, ours, *theirs = _race(instance)
        ratios.append(ours / min(theirs))
        times = (significant(1000 * seconds) for seconds in (ours, *theirs))
        rows.append([instance.name, engine, *times, f"{ratios[-1]:.2f}x"])
    rows.append(["Geometric mean", "", "", "", "", f"{geometric_mean(ratios):.2f}x"])
    header = ["Model", "Engine", "ksa (ms)", "CP-SAT, 1 thread", "CP-SAT, 2", "ksa over the faster"]
    return [Sheet("miplib", "miplib", header, rows, [machine_note()], (0, 1))]
