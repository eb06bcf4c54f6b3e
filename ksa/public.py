"""This module lists the names that `import ksa` offers.

To add one, import it here and put it in `__all__`.
"""

from ksa.calls.anneal import anneal
from ksa.calls.explain import explain
from ksa.calls.export import export
from ksa.calls.frontier import frontier
from ksa.calls.solve import solve
from ksa.calls.solve_top import solve_top
from ksa.engines.annealers.schedule import Schedule
from ksa.errors import Infeasible, InputError, KsaError, KsaWarning, MachineError
from ksa.formats import load, load_all
from ksa.instance import Instance
from ksa.result import Improvement, Result
from ksa.version import __version__

__all__ = [
    "Improvement",
    "Infeasible",
    "InputError",
    "Instance",
    "KsaError",
    "KsaWarning",
    "MachineError",
    "Result",
    "Schedule",
    "__version__",
    "anneal",
    "explain",
    "export",
    "frontier",
    "load",
    "load_all",
    "solve",
    "solve_top",
]
