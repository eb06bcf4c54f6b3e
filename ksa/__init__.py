"""Solve 0/1 knapsack problems exactly or by simulated annealing, on a CPU or a GPU."""

from ksa.errors import InputError, KsaError, KsaWarning, MachineError
from ksa.formats import load, load_all
from ksa.instance import Instance
from ksa.result import Improvement, Result
from ksa.solvers.anneal import anneal
from ksa.solvers.annealers.schedule import Schedule
from ksa.solvers.ranking import solve_top
from ksa.solvers.solve import solve
from ksa.version import __version__

__all__ = [
    "Improvement",
    "InputError",
    "Instance",
    "KsaError",
    "KsaWarning",
    "MachineError",
    "Result",
    "Schedule",
    "__version__",
    "anneal",
    "load",
    "load_all",
    "solve",
    "solve_top",
]
