"""Matching sums, long lists and vans, against a plain CP-SAT model on the same threads."""

import time
from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any, NamedTuple

import numpy as np

import ksa
from benchmarks.rules_speed import SQUAD_RULES, THREADS, items, squad
from benchmarks.support.plain_cp_sat import Outcome, PlainModel
from benchmarks.support.timing import machine_note
from ksa.reports.sheet import Sheet, significant

SECONDS, LIST_SECONDS = 10.0, 60.0
MANY_MATCHES = Path(__file__).parents[1] / "tests/rules/inputs/many-matches.csv"
SLOTS = "fill PG, SG, SF, PF, C, G, F, UTIL by Roster Position"


class Work(NamedTuple):
    title: str
    instances: list[ksa.Instance]
    size: int = 1
    differ: int | None = None


def ledger(size: int, seed: int = 0) -> dict[str, Any]:
    """Invoices from 20 to some thousands. One in four is for a whole amount."""
    state = np.random.RandomState(size + seed)
    cents = (2000 + state.lognormal(10.5, 1, size)).astype(int)
    cents -= cents % 100 * (state.rand(size) < 0.25)
    amounts = [Decimal(int(amount)) / 100 for amount in cents]
    return {"Amount": amounts, "Customer": state.permutation(size) // 5}


def payments(goal: str, rule: str, seed: int = 0) -> Iterator[ksa.Instance]:
    """Each is for some of the invoices, of different customers."""
    for size in 100, 300, 1000:
        columns = ledger(size, seed)
        firsts = np.unique(columns["Customer"], return_index=True)[1]
        paid = firsts if rule.endswith("Customer = 1") else firsts[:8]
        total = f"Amount = {sum(columns['Amount'][at] for at in paid)}"
        if goal == "closest":
            yield ksa.Instance(columns=columns, closest=total, rules=[rule])
        else:
            yield ksa.Instance(columns=columns, minimize="count", rules=[total, rule])


def players(seed: int) -> dict[str, Any]:
    """Like a day of fantasy basketball: points follow the salary closely."""
    state = np.random.RandomState(seed)
    salaries = 3000 + 100 * state.exponential(22, 250).clip(0, 90).astype(int)
    positions = ["PG/G", "SG/G", "SF/F", "PF/F", "C", "PG/SG/G", "SG/SF/G/F", "SF/PF/F", "PF/C/F"]
    return {
        "Roster Position": [f"{own}/UTIL" for own in state.choice(positions, 250)],
        "Salary": salaries,
        "Points": np.round(salaries / 200 + state.normal(0, 3, 250), 2),
    }


def line_ups(seed: int) -> ksa.Instance:
    return ksa.Instance(columns=players(seed), maximize="Points", rules=[SLOTS, "Salary <= 50000"])


def vans(size: int, count: int, seed: int, *rules: str) -> ksa.Instance:
    profits, weights = items(size, seed % 2 == 1, seed)
    knapsacks = [weights.sum() // (2 * count)] * count
    return ksa.Instance(profits, weights, knapsacks=knapsacks, rules=rules)


def all_work(seed: int = 0) -> Iterator[Work]:
    matches = ksa.load(MANY_MATCHES, minimize="count", rules=["Amount = 4369.72"])
    yield Work("The 10 shortest sets of 54 invoices for a payment", [matches], 10)
    for goal, title in ("exact", "Fewest invoices for an exact sum"), ("closest", "Closest sum"):
        for rule in "count = 8", "count per Customer <= 1", "count per Customer = 1":
            yield Work(f"{title}, `{rule}`", list(payments(goal, rule, seed)))
    yield Work("150 line-ups from 250 players, `--differ 3`", [line_ups(seed)], 150, 3)
    whole = ksa.Instance(columns=squad(seed), maximize="Points", rules=SQUAD_RULES)
    yield Work("The 150 best squads of 15 from 700", [whole], 150)
    included = [vans(size, 5, seed + n, "include 0") for n, size in enumerate((50, 200, 1000))]
    yield Work("5 vans and one include, 50 to 1,000 items", included)
    yield Work("30 items in 6 equal vans", [vans(30, 6, seed + n) for n in range(6)])


def race(instance: ksa.Instance, work: Work) -> tuple[float, float, bool, bool]:
    """Each one's seconds, and whether it has proven all."""
    limit = SECONDS if work.size == 1 else LIST_SECONDS
    solve = partial(ksa.solve_top, instance, work.size, limit, workers=THREADS, differ=work.differ)
    times: list[float] = []
    while len(times) < 3 and sum(times) < 1:
        started, results = time.perf_counter(), solve()
        times.append(time.perf_counter() - started)
    ours = [instance.model.gain(one.profit) for one in results if one.status == "optimal"]
    seconds, theirs = _best_of_cp_sat(instance, work, limit)
    shared = min(len(ours), len(theirs), 1 if work.differ else work.size)  # ties part their ways
    assert ours[:shared] == theirs[:shared]
    return median(times), seconds, len(ours) == work.size, len(theirs) == work.size


def _best_of_cp_sat(instance: ksa.Instance, work: Work, limit: float) -> Outcome:
    """On these models it is often faster with one thread than with two."""
    outcomes: list[Outcome] = []
    for threads in 1, THREADS:
        left = outcomes[0].seconds if outcomes else limit
        outcomes.append(
            PlainModel(instance.model).solve(threads, left, work.size, work.differ or 0)
        )
    return min(outcomes, key=lambda outcome: (-len(outcome.gains), outcome.seconds))


def _row(work: Work) -> list[str]:
    ours, theirs, *proofs = zip(*(race(one, work) for one in work.instances), strict=True)
    ratios = [their / our for our, their in zip(ours, theirs, strict=True)]
    times = (significant(1000 * geometric_mean(own)) for own in (ours, theirs))
    gains = (f"{significant(ratio)}x" for ratio in (geometric_mean(ratios), min(ratios)))
    return [work.title, *times, *gains, *(f"{sum(own)} of {len(own)}" for own in proofs)]


def measure(results: Path, scratch: Path) -> list[Sheet]:
    header = ["Work", "ksa (ms)", "CP-SAT (ms)", "Ratio", "Least", "ksa proves", "CP-SAT proves"]
    return [Sheet("questions", "questions", header, list(map(_row, all_work())), [machine_note()])]
