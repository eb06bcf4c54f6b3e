"""The same question in other words has the same optimum, and takes about the same work."""

import random
from decimal import Decimal

import numpy as np
import pytest

import ksa
from benchmarks.support.restatements import RESTATEMENTS
from ksa.engines.portfolio import run_engines
from ksa.search.budget import Budget
from ksa.search.state import Search
from tests.reference.shapes import any_shape


def optimum(options):
    try:
        result = ksa.solve(ksa.Instance(**options))
    except ksa.Infeasible:
        return None
    assert result.status == "optimal"
    return result.profit


def in_other_units(options):
    """Multiplies the column `Value`, which no rule names, and every `Staff` with its limits."""
    columns = options["columns"]
    columns = columns | {
        "Value": [value * 7000 for value in columns["Value"]],
        "Staff": [Decimal(f"{staff}e-3") for staff in columns["Staff"]],
    }
    rules = [
        f"{rule}e-3" if rule.startswith("Staff") else rule for rule in options.get("rules", ())
    ]
    options = options | {"columns": columns, "rules": rules}
    if is_value := "Value" in (options.get("maximize"), options.get("minimize")):
        options["pairs"] = [(a, b, 7000 * amount) for a, b, amount in options.get("pairs", ())]
    return options, 7000 if is_value else 1


def test_no_restatement_changes_the_optimum():
    generator = random.Random(1)
    for _ in range(250):
        case = any_shape(generator)
        best = next(iter(case.ranked_values()), None)
        for restate in RESTATEMENTS.values():
            assert optimum(restate(case.options, generator)) == best, case.options
        options, factor = in_other_units(case.options)
        assert optimum(options) == (best and best * factor), case.options


AMOUNTS = np.random.RandomState(1).randint(10**11, 10**12, 36).tolist()
CAP = sum(AMOUNTS[:8]) * 19 // 20


@pytest.mark.parametrize(
    "options",
    [
        {"maximize": "Amount", "rules": [f"Amount <= {CAP}", "count <= 8"]},
        {"maximize": "Amount", "rules": [f"Amount <= {CAP}", "count <= 8", "count >= 0"]},
        {"maximize": "100 * Amount", "rules": ["count <= 8", f"Amount <= {CAP}"]},
        {"profits": AMOUNTS, "weights": [AMOUNTS, [1] * 36], "capacity": [CAP, 8]},
    ],
)
def test_branch_and_bound_cannot_starve_the_matcher(options, monkeypatch):
    monkeypatch.setattr("ksa.engines.matching.engine.LEAD_WORK", 0)
    model = ksa.Instance(columns={"Amount": AMOUNTS}, **options).model.lowered()
    search = run_engines(Search(model, Budget()), most_work=2**29)
    assert (search.is_proven, search.engine) == (True, "subset-sum")
    assert sum(np.array(AMOUNTS)[search.best.counts > 0].tolist()) == largest_sum(AMOUNTS, 8, CAP)


def test_nor_can_it_on_the_lower_side_of_a_target(monkeypatch):
    monkeypatch.setattr("ksa.engines.matching.engine.LEAD_WORK", 0)
    options = {"closest": f"Amount = {CAP}", "rules": ["count <= 8"]}
    result = ksa.solve(ksa.Instance(columns={"Amount": AMOUNTS}, **options), 60)
    above = -largest_sum([-amount for amount in AMOUNTS], 8, -CAP)
    assert result.profit == min(CAP - largest_sum(AMOUNTS, 8, CAP), above - CAP)
    assert result.status == "optimal"


def largest_sum(amounts, most_items, cap):
    """Meets in the middle."""
    halves = []
    for half in amounts[::2], amounts[1::2]:
        sums, counts = np.zeros((2, 1), dtype=np.int64)
        for amount in half:
            sums, counts = np.append(sums, sums + amount), np.append(counts, counts + 1)
        halves.append([np.sort(sums[counts == count]) for count in range(most_items + 1)])
    found = []
    for count, left in enumerate(halves[0]):
        right = np.sort(np.concatenate(halves[1][: most_items - count + 1]))
        places = right.searchsorted(cap - left, side="right") - 1
        found += (left + right[places])[places >= 0].tolist()
    return max(found)


@pytest.mark.parametrize(
    ("rules", "engine"),
    [
        (["count >= 0"], "knapsack"),
        (["weight <= 501", "weight <= 500"], "knapsack"),
        (["count per Team <= 300", "weight per Team >= 0"], "knapsack"),
        (["count per Team <= 1", "count per Team <= 2", "count <= 999"], "multiple-choice"),
        (["weight >= 480", "weight <= 480"], "subset-sum"),
    ],
)
def test_a_rule_that_says_nothing_does_not_change_the_engine(rules, engine):
    profits, weights = np.random.RandomState(0).randint(20, 99, (2, 600))
    columns = {"Team": np.arange(600) % 200}
    assert (
        ksa.solve(ksa.Instance(profits, weights, 500, columns=columns, rules=rules)).engine
        == engine
    )
