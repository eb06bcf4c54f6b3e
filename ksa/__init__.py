"""ksa solves 0/1 knapsack problems exactly or by simulated annealing, on a CPU or a GPU."""

from ksa.version import __version__ as __version__

# The names load at their first use, so that the command can hear Ctrl-C before any slow import.
TYPE_CHECKING = False  # type checkers take it for typing's, which is slow to import
if TYPE_CHECKING:
    from ksa.public import *  # noqa: F403
else:
    from ksa.lazy import __dir__, __getattr__  # noqa: F401
del TYPE_CHECKING
