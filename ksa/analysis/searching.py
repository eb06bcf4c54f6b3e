"""This module searches any lowered model exactly, whatever its goals and its copies."""

import math
from functools import partial

from ksa.analysis.distinct import search_distinct
from ksa.analysis.goals import keep_the_start, search_goals
from ksa.analysis.unlimited import has_many_copies, narrow_to_useful_copies
from ksa.engines.portfolio import run_engines
from ksa.search.state import Search


def search_exactly(search: Search) -> Search:
    if search.model.bins:
        from ksa.analysis.bins.packing import search_bins

        search_bins(search)
        return search
    if search.model.has_goals:
        search_goals(search, search_one_goal)
        return search
    return search_one_goal(search)


def search_one_goal(search: Search, most_work: float = math.inf) -> Search:
    if not search.model.is_textbook and search.model.distinct:
        search_distinct(search, partial(search_one_goal, most_work=most_work), most_work < math.inf)
        return search
    if search.model.bin_rules:
        from ksa.analysis.bins.knapsack_rules import search_with_bin_rules

        search_with_bin_rules(search, partial(search_one_goal, most_work=most_work), most_work)
        return search
    if has_many_copies(search.model):
        with search.budget.until_stopped():
            narrow_to_useful_copies(search)
        if search.model.is_unlimited:  # it was stopped before any bound was known
            return search
    keep_the_start(search)
    return run_engines(search, most_work)
