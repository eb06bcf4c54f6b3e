"""This form holds several knapsacks in 64-bit integers, with the copies that are worth packing."""

from typing import NamedTuple

import numpy as np

from ksa.engines.forms.matrix import NATIVE_BITS
from ksa.model.decimals import Integers, total
from ksa.model.model import Features
from ksa.model.sizes import Counts
from ksa.search.state import Search

NAME = "multiple-knapsack"
KNAPSACKS: Features = frozenset({"knapsacks"})
KNAPSACKS_ALONE: Features = KNAPSACKS | {"minimizing", "copies", "picks"}


class Packing(NamedTuple):
    weights: Integers
    capacities: list[int]
    stock: Counts


def packing_form(search: Search) -> Packing | None:
    """Builds the form, unless a number is below 0 or too long."""
    form, model = search.counts, search.model
    assert model.knapsacks
    column, limits = model.knapsacks
    reach = max(total(abs(values), form.most) for values in (form.gains, column.scaled))
    if min(limits) < 0 or column.scaled.min(initial=0) < 0 or reach * len(limits) >> NATIVE_BITS:
        return None
    capacities = [min(column.floor(limit), 1 << NATIVE_BITS) for limit in limits]
    is_useful = (form.gains > 0) & (column.scaled <= max(capacities))
    if not model.features <= KNAPSACKS_ALONE:  # a rule may call for any item
        is_useful[:] = True
    return Packing(column.scaled, capacities, np.where(is_useful, form.most, form.fewest))
