"""Published optima. These need KSA_DATA."""

import pytest

import ksa
from benchmarks.support.yardstick import data_folder, published_optima, yardstick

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


@pytest.mark.parametrize("megabytes", [20, 100])
def test_the_hull_search_goes_on_when_memory_runs_out_within_its_step(megabytes):
    name = "n_1200_c_10000000000_g_14_f_0.1_eps_1e-05_s_100"
    instance = ksa.load(data_folder() / "jooken-hard" / name / "test.in")
    result = ksa.solve(instance, memory_limit=megabytes)
    assert result.profit <= ksa.solve(instance).profit <= result.bound
