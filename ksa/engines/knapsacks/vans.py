"""Knapsacks that hold few items each also get the searches for bins, which load only then."""

from ksa.engines.knapsacks.packing import KNAPSACKS, KNAPSACKS_ALONE
from ksa.search.engine import Engine, Run, Steps
from ksa.search.state import Search


def _start_loading(search: Search, run: Run) -> Steps | None:
    from ksa.engines.bins.engines import start_loading_vans

    return start_loading_vans(search, run)


def _start_bounding(search: Search, run: Run) -> Steps | None:
    from ksa.engines.bins.engines import start_bounding_vans

    return start_bounding_vans(search, run)


VAN_LOADS = Engine("local-search", KNAPSACKS_ALONE, _start_loading, KNAPSACKS, proves=False)
VAN_COLUMNS = Engine("column-generation", KNAPSACKS_ALONE, _start_bounding, KNAPSACKS)
