"""The frontier and the explanation, against loops of the last release's `solve` and of CP-SAT."""

import json
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any, NamedTuple

import numpy as np

import ksa
from benchmarks.earlier_release import released_python
from benchmarks.support import loops
from benchmarks.support.plain_cp_sat import PlainModel
from benchmarks.support.portfolios import project_table
from benchmarks.support.timing import machine_note
from ksa.reports.sheet import Sheet, significant

ROUNDS, SEEDS = 5, range(100, 104)
SPREADS = {"uncorrelated": None, "weakly correlated": 100, "strongly correlated": 0}


class Question(NamedTuple):
    kind: str
    columns: dict[str, list[Any]]
    budget: int
    rules: list[str]


def _one_budget(kind: str, size: int, spread: int | None, seed: int) -> Question:
    state = np.random.RandomState(seed)
    costs, values = state.randint(1, 1001, (2, size))
    if spread is not None:
        values = np.maximum(
            1, costs + (state.randint(-spread, spread + 1, size) if spread else 100)
        )
    columns = {"Value": values.tolist(), "Cost": costs.tolist()}
    return Question(kind, columns, int(costs.sum()) // 2, [])


def _portfolio(kind: str, seed: int) -> Question:
    columns, (budget, *rules) = project_table(seed)
    lists = {title: np.asarray(cells).tolist() for title, cells in columns.items()}
    return Question(kind, lists, int(budget.split()[-1]), rules)


def all_work() -> Iterator[tuple[str, list[Question]]]:
    for kind, size in ("frontier", 200), ("explain", 1000):
        for name, spread in SPREADS.items():
            questions = [_one_budget(kind, size, spread, seed) for seed in SEEDS[:2]]
            yield f"`{kind}`, {size:,} {name} items, one budget", questions
    for kind in loops.LOOPS:
        yield f"`{kind}`, 100 projects with rules", [_portfolio(kind, seed) for seed in SEEDS]


def ours(question: Question) -> tuple[float, list[Any]]:
    """Times the call, and for a frontier also the building and checking of every result."""
    instance, times = loops.instance_of(*question[1:]), []
    for _ in range(ROUNDS):
        started = time.perf_counter()
        if question.kind == "frontier":
            answer: list[Any] = [
                [own.spend, own.profit]
                for own in ksa.frontier(instance, None if not question.rules else "Cost", workers=1)
            ]
        else:
            found = ksa.explain(instance, workers=1)
            answer = [own.profit for own in found.otherwise] + [own.profit for own in found.without]
        times.append(time.perf_counter() - started)
    return median(times), answer


def of_the_release(python: Path, question: Question) -> tuple[float, list[Any]]:
    printed = subprocess.check_output(
        [python, "-I", loops.__file__], input=json.dumps(question).encode()
    )
    seconds, answer = json.loads(printed)
    return seconds, answer


def of_cp_sat(question: Question) -> tuple[float, list[Any]]:
    times = []

    def solve(instance: ksa.Instance) -> tuple[int, Any] | None:
        plain = PlainModel(instance.model)
        seconds, gains = plain.solve(1, 60)
        times.append(seconds)
        return (gains[0], plain.items) if gains else None

    answer = loops.LOOPS[question.kind](solve, *question[1:])
    return sum(times), answer


def _ratios(own: list[tuple[float, list[Any]]], theirs: list[tuple[float, list[Any]]]) -> str:
    ratios = []
    for (our_time, our_answer), (their_time, their_answer) in zip(own, theirs, strict=True):
        if our_answer != their_answer:
            raise AssertionError("a loop has another answer")
        ratios.append(their_time / our_time)
    return f"{significant(geometric_mean(ratios))}x (least {significant(min(ratios))}x)"


def row_of(title: str, questions: list[Question], python: Path) -> list[str]:
    own, released = zip(
        *((ours(one), of_the_release(python, one)) for one in questions), strict=True
    )
    figures = f"{round(median(len(answer) for _, answer in own)):,}"
    row = [title, figures, significant(1000 * geometric_mean(seconds for seconds, _ in own))]
    cp_sat = _ratios(list(own), list(map(of_cp_sat, questions))) if questions[0].rules else ""
    return [*row, _ratios(list(own), list(released)), cp_sat]


def measure(results: Path, scratch: Path) -> list[Sheet]:
    python = released_python(scratch)
    header = ["Work", "Figures", "ksa (ms)", "Against the release", "Against CP-SAT"]
    rows = [row_of(title, questions, python) for title, questions in all_work()]
    return [Sheet("decisions", "decisions", header, rows, [machine_note()])]
