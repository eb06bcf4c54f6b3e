"""This part measures how little the words of a question change the time to its proof."""

import random
from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np

import ksa
from benchmarks.questions_speed import ledger
from benchmarks.rules_speed import SQUAD_RULES, THREADS, items, squad
from benchmarks.support.restatements import RESTATEMENTS, Options
from benchmarks.support.timing import in_turns, machine_note, ratio
from ksa.reports.sheet import Sheet, significant

SECONDS, ROUNDS, SCALE = 60.0, 5, 1000


def questions() -> Iterator[tuple[str, str, Options]]:
    """Yields each question's title, the column to restate in other units, and its options."""
    state = np.random.RandomState(1)
    amounts = state.randint(10**11, 10**12, 44).tolist()
    cap, table = sum(amounts[:9]) * 19 // 20, {"columns": {"Amount": amounts}}
    options = {"maximize": "Amount", "rules": [f"Amount <= {cap}", "count <= 9"]}
    yield "The most of 44 amounts under a cap, 9 at most", "Amount", table | options
    options = {"closest": f"Amount = {cap}", "rules": ["count <= 9"]}
    yield "The closest sum of 9 of them", "Amount", table | options

    invoices = ledger(300)
    rules = [f"Amount = {sum(invoices['Amount'][:8])}", "count per Customer <= 1"]
    yield (
        "Fewest of 300 invoices",
        "Amount",
        {"columns": invoices, "minimize": "count", "rules": rules},
    )
    players = {"columns": squad(), "maximize": "Points", "rules": SQUAD_RULES}
    yield "A squad of 15 from 700", "Price", players

    values, costs = items(1000, is_correlated=True)
    others = {"Staff": state.randint(1, 9, 1000), "Team": state.randint(100, size=1000)}
    projects = {"columns": {"Value": values, "Cost": costs} | others, "maximize": "Value"}
    for title, rules in {
        "one budget": [],
        "3 of each team": ["count per Team <= 3"],
        "a count and staff": ["count <= 200", "Staff <= 700"],
    }.items():
        yield (
            f"1,000 items, {title}",
            "Cost",
            projects | {"rules": [f"Cost <= {costs.sum() // 4}", *rules]},
        )


def in_other_units(options: Options, title: str) -> Options:
    def scaled(rule: str) -> str:
        words, _, number = rule.rpartition(" ")
        return f"{words} {Decimal(number) * SCALE}" if rule.startswith(title) else rule

    column = [Decimal(str(value)) * SCALE for value in options["columns"][title]]
    changed = {"columns": options["columns"] | {title: column}}
    if "closest" in options:
        options = options | {"closest": scaled(options["closest"])}
    return options | changed | {"rules": list(map(scaled, options["rules"]))}


def _prove(instance: ksa.Instance) -> None:
    assert ksa.solve(instance, SECONDS, workers=THREADS).status == "optimal"


def _row(title: str, column: str, options: Options) -> list[str]:
    others = [restate(options, random.Random(0)) for restate in RESTATEMENTS.values()]
    versions = enumerate([options, *others, in_other_units(options, column)])
    contenders = {str(n): partial(_prove, ksa.Instance(**own)) for n, own in versions}
    samples = in_turns(contenders, ROUNDS)
    ratios = (f"{ratio(samples, name, '0'):.2f}x" for name in list(contenders)[1:])
    return [title, significant(1000 * median(samples["0"])), *ratios]


def measure(results: Path, scratch: Path) -> list[Sheet]:
    header = ["Question", "As it is (ms)", *RESTATEMENTS, "Other units"]
    rows = [_row(*question) for question in questions()]
    return [Sheet("restated", "restated", header, rows, [machine_note()])]
