"""Published optima. These need KSA_DATA."""

import pytest

import ksa
from benchmarks.yardstick import published_optima, yardstick

pytestmark = pytest.mark.usefixtures("data")


def test_every_published_optimum_is_proven():
    entries = published_optima()
    assert len(entries) >= 1375
    for entry in entries:
        result = ksa.solve(entry.instance)
        assert (result.profit, result.status) == (entry.optimum, "optimal"), entry.instance


def test_a_stopped_search_brackets_the_optimum():
    for entry in yardstick():
        if entry.optimum is not None:
            for result in (
                ksa.solve(entry.instance, time_limit=0.05),
                ksa.anneal(entry.instance, "core", "cpu", moves=1_000_000),
            ):
                assert result.profit <= entry.optimum <= result.bound, entry.instance
