"""A certificate gives each item a price, from which anyone can work out the bound again."""

import numpy as np

from ksa.engines.bins.form.packing import packing_form
from ksa.engines.bins.form.part import Part
from ksa.engines.bins.form.problem import Prices
from ksa.engines.bins.relaxation import engine as relaxation
from ksa.engines.bins.relaxation.columns import Columns
from ksa.engines.bins.relaxation.node import Node
from ksa.model.bins.listing import Certificate
from ksa.model.bins.plan import NO_PLAN
from ksa.model.decimals import total
from ksa.search.budget import Budget
from ksa.search.state import Search

MOST_WORK = 1 << 31


def certificate_of(search: Search) -> Certificate | None:
    """Gives prices that prove the search's bound, if it has one plain kind of bin and any do."""
    model, bins = search.model, search.model.bins
    if bins is None or len(bins.kinds) * len(bins.sizes) > 1 or model.bin_rules or bins.materials:
        return None
    packing = search.built(packing_form)
    if packing is None or not packing.parts or not packing.parts[0].loose.costs[0]:
        return None
    (part,) = packing.parts
    needed = -(search.bound // model.objective.floor(bins.kinds[0].cost))
    prices = part.proof
    may_exist = search.is_proven and not part.is_branched and relaxation.suits(part)
    if may_exist and not _proves(prices, part, needed):
        prices = _of_the_relaxation(part, search.budget)
    if prices is None or not _proves(prices, part, needed):
        return None
    each, (most,) = _shortest(prices, part, needed)
    return Certificate(tuple(packing.types.of_items(each).tolist()), int(most))


def _proves(prices: Prices | None, part: Part, bins: int) -> bool:
    if prices is None or not (most := int(prices.mosts[0])):
        return False
    return total(prices.each, part.loose.demands) > most * (bins - 1)


def _of_the_relaxation(part: Part, budget: Budget) -> Prices | None:
    """Solves the relaxation, where a search has been quicker with its proof."""
    root, own, found = Node(part.loosest, 0 * part.loosest.stock), budget.part(), list[Node]()
    columns, work = Columns(root, own), 0
    columns.master.add(part.draft or NO_PLAN)
    for step in columns.solve(root, lambda: part.bound, found.append):
        if (work := work + step) > MOST_WORK or own.is_spent():
            break
    return found[-1].prices if found else None


def _shortest(prices: Prices, part: Part, bins: int) -> Prices:
    """Drops the needless digits. Prices that are rounded down together stay valid."""
    if (common := int(np.gcd.reduce(prices.each))) > 1:
        prices = Prices(prices.each // common, prices.mosts // common)
    for shift in range(max(int(prices.mosts[0]).bit_length() - 16, 0), 0, -4):
        if _proves(shorter := Prices(prices.each >> shift, prices.mosts >> shift), part, bins):
            return shorter
    return prices
