"""These tests are about a target's bound, the fewest copies, and lists that end early."""

import random
from decimal import Decimal

import numpy as np
import pytest

import ksa
from ksa.engines.branch_and_bound import BRANCH_AND_BOUND, LONG_NUMBERS
from ksa.engines.enumeration import ENUMERATION
from tests.engines.switches import switch_off
from tests.reference.rules import Case, total


@pytest.mark.parametrize(("unit", "excess", "least"), [(1, "0.5", "0.5"), (20, "13", "7")])
def test_sums_of_whole_values_come_no_nearer_than_their_unit_allows(unit, excess, least):
    amounts = (unit * np.random.RandomState(0).randint(10**13, 10**14, 70)).tolist()
    closest = f"Amount = {sum(amounts[:30]) + Decimal(excess)}"
    options = {"columns": {"Amount": amounts}, "closest": closest, "rules": ["count = 30"]}
    assert ksa.solve(ksa.Instance(**options), 1e-3, start=range(1, 31)).bound == Decimal(least)
    if unit == 1:  # which needs no search of either side
        result = ksa.solve(ksa.Instance(**options), start=range(30))
        assert (result.profit, result.status) == (Decimal(least), "optimal")


LEDGER = [Decimal(amount) for amount in "120.50 310.00 75.25 -40.10 999.99 -215.35 64.80".split()]  # noqa: SIM905


@pytest.mark.parametrize("copies", [{"unlimited": True}, {"quantities": [10**9] * len(LEDGER)}])
@pytest.mark.parametrize("goal", ["closest", "maximize"])
def test_credit_notes_do_not_lead_to_thousands_of_copies(goal, copies):
    generator = random.Random(0)
    for _ in range(6):
        paid = sum(generator.choices(LEDGER, k=5))
        options = {"maximize": "Amount", "rules": [f"Amount <= {paid}"]}
        if goal == "closest":
            options = {"closest": f"Amount = {paid}"}
        result = ksa.solve(ksa.Instance(columns={"Amount": LEDGER}, **options, **copies))
        assert (result.profit, result.status) == (0 if goal == "closest" else paid, "optimal")
        assert sum(result.counts) <= 8


def long_case(generator):
    size, draw = 8, lambda: generator.randint(10**17, 10**19)
    columns = {title: [draw() for _ in range(size)] for title in ("Value", "Cost")}
    target = sum(generator.sample(columns["Cost"], 4))
    sign, keeps = generator.choice([("<=", target.__ge__), ("=", target.__eq__)])
    tests = {
        f"Cost {sign} {target}": lambda x: keeps(total(columns["Cost"], x)),
        "0 excludes 1": lambda x: not (x[0] and x[1]),
    }
    pairs = [(a, a + 1, draw() - draw()) for a in range(size - 1)]
    options = {"columns": columns, "maximize": "Value", "rules": list(tests), "pairs": pairs}
    return Case(options | {"quantities": [2, 2] + [1] * 6}, tests, [2, 2] + [1] * 6)


def test_eight_items_with_long_numbers_get_their_proofs():
    generator = random.Random(0)
    for _ in range(12):
        if values := (case := long_case(generator)).ranked_values()[:4]:
            results = ksa.solve_top(ksa.Instance(**case.options), 4)
            assert [(one.profit, one.status) for one in results] == [(v, "optimal") for v in values]


def test_a_list_that_ends_for_lack_of_a_proof_says_why(monkeypatch):
    switch_off(monkeypatch, BRANCH_AND_BOUND, LONG_NUMBERS, ENUMERATION)
    profits = [10**18 + 7 * n for n in range(6)]
    instance = ksa.Instance(profits, rules=["0 excludes 1", "count <= 6"], pairs=[(2, 3, 1)])
    first = ksa.Instance(profits, pairs=[(2, 3, 1)], rules=["count <= 6"])
    for asked, ranks in (instance, 1), (first, 2):
        with pytest.warns(ksa.KsaWarning, match="a proof was lacking"):
            *proven, last = ksa.solve_top(asked, 5)
        assert (len(proven) + 1, last.stop) == (ranks, "finished")
        assert "round them yourself" in last.note
