"""This module drops the sums that say nothing, so that they cannot sway which engines run."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ksa.model.model import Model
from ksa.model.rules.sums import Constraint
from ksa.model.sizes import Counts

MOST_COMPARED = 4  # since thousands of rows of ones may look alike at first


def without_idle_sums(model: Model, poll: Callable[[], None]) -> Model:
    """Leaves out each sum that every choice keeps, or that another sum of the same terms implies.

    The model must be lowered, and is given back as it is if nothing can go.
    """
    if not model.knapsacks and all(rule.rule is None for rule in model.rules):
        return model  # it has only capacities, and the matrix drops the idle ones itself
    fewest, most = model.ranges()
    is_binary = bool(most.max(initial=0) <= 1)
    kept: dict[int, Constraint] = {}  # by their places in the model
    places: dict[tuple[int, int], list[int]] = {}  # by what twins have in common
    for place, one in enumerate(model.constraints):
        poll()
        if _always_holds(one, fewest, most, is_binary):
            continue
        alike = places.setdefault((len(one.column), int(one.column.scaled.sum())), [])
        for earlier in alike[-MOST_COMPARED:]:
            if both := _merged(kept[earlier], one):
                alike.remove(earlier)
                del kept[earlier]
                one, place = both, min(place, earlier)
        alike.append(place)
        kept[place] = one
    if len(kept) == len(model.constraints):
        return model
    others = (rule for rule in model.rules if not isinstance(rule, Constraint))
    return replace(model, rules=(*map(kept.__getitem__, sorted(kept)), *others))


def _always_holds(one: Constraint, fewest: Counts, most: Counts, is_binary: bool) -> bool:
    def extremes(of_rising: Counts, of_falling: Counts) -> list[int]:
        taken = np.where(one.column.scaled > 0, one.select(of_rising), one.select(of_falling))
        return one.sums_of_terms(one.column, taken, is_binary)

    least, greatest = one.scaled_range()
    if least is not None and min(extremes(fewest, most)) < least:
        return False
    return greatest is None or max(extremes(most, fewest)) <= greatest


def _merged(first: Constraint, second: Constraint) -> Constraint | None:
    """Gives one constraint that says what both do, if they have the same terms and there is one."""
    are_twins = (
        first.column.places == second.column.places
        and np.array_equal(first.positions, second.positions)
        and np.array_equal(first.column.scaled, second.column.scaled)
        and np.array_equal(first.starts, second.starts)
    )
    if not are_twins:
        return None
    for one, other in (first, second), (second, first):
        is_below = one.sense != ">=" and one.limit <= other.limit
        is_above = one.sense != "<=" and one.limit >= other.limit
        if {"<=": is_below, ">=": is_above, "=": is_below and is_above}[other.sense]:
            is_a_capacity = one.sense == "<=" and None in (first.rule, second.rule)
            return replace(one, rule=None if is_a_capacity else "")
    return replace(first, sense="=", rule="") if first.limit == second.limit else None
