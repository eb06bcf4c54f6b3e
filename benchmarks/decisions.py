"""The frontier and the explanation, against loops of the last release's `solve` and of CP-SAT."""

import json
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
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

ROUNDS, SEEDS, LEAST_SECONDS = 3, range(100, 104), 0.2
SPREADS = {"uncorrelated": None, "weakly correlated": 100, "strongly correlated": 0}


class Question(NamedTuple):
    kind: str
    columns: dict[str, list[Any]]
    budget: int
    rules: list[str]


Rival = Callable[[Question], tuple[float, list[Any]]]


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


def _ask(question: Question, instance: ksa.Instance) -> tuple[float, float, list[Any]]:
    """Times the call alone, and then also the building and checking of every result."""
    started = time.perf_counter()
    if question.kind == "explain":
        found = ksa.explain(instance, workers=1)
        seconds = time.perf_counter() - started
        profits = [own.profit for own in found.otherwise] + [own.profit for own in found.without]
        return seconds, seconds, profits
    steps = ksa.frontier(instance, "Cost" if question.rules else None, workers=1)
    called, spends, profits = time.perf_counter(), [], []
    for step in steps:  # into flat lists, since the loop's time holds no book-keeping either
        spends.append(step.spend)
        profits.append(step.profit)
    seconds = time.perf_counter() - started
    return called - started, seconds, list(map(list, zip(spends, profits, strict=True)))


def ours(question: Question) -> tuple[float, float, list[Any]]:
    """Gives the medians of calls that take about as long together as a short loop does."""
    instance, times = loops.instance_of(*question[1:]), list[tuple[float, float]]()
    while sum(whole for _, whole in times) < LEAST_SECONDS:
        alone, whole, answer = _ask(question, instance)
        times.append((alone, whole))
    return median(own for own, _ in times), median(own for _, own in times), answer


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


def _turn(question: Question, rival: Rival) -> tuple[float, float, float, int]:
    """Gives ksa's time, the rival's over it and over that of the call alone, and the figures."""
    (alone, whole, answer), (seconds, other) = ours(question), rival(question)
    if answer != other:
        raise AssertionError("a loop has another answer")
    return whole, seconds / whole, seconds / alone, len(answer)


def _summed_up(ratios: Sequence[float]) -> str:
    return f"{significant(geometric_mean(ratios))}x (least {significant(min(ratios))}x)"


def row_of(title: str, questions: list[Question], python: Path) -> list[str]:
    turns = (
        [_turn(one, partial(of_the_release, python)) for _ in range(ROUNDS)] for one in questions
    )
    medians = ([median(column) for column in zip(*own, strict=True)] for own in turns)
    times, ratios, alone, sizes = zip(*medians, strict=True)
    cp_sat = [_turn(one, of_cp_sat)[1] for one in questions if one.rules]
    return [
        title,
        f"{round(median(sizes)):,}",
        significant(1000 * geometric_mean(times)),
        _summed_up(ratios),
        _summed_up(alone) if questions[0].kind == "frontier" else "",
        _summed_up(cp_sat) if cp_sat else "",
    ]


def measure(results: Path, scratch: Path) -> list[Sheet]:
    python = released_python(scratch)
    header = [
        "Work",
        "Figures",
        "ksa (ms)",
        "Against the release",
        "The call alone",
        "Against CP-SAT",
    ]
    rows = [row_of(title, questions, python) for title, questions in all_work()]
    return [Sheet("decisions", "decisions", header, rows, [machine_note()])]
