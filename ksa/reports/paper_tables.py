"""This module builds the paper's Tables II-V from the records of its experiment."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import zip_longest

from ksa.bench.jobs import REFERENCE
from ksa.bench.records import Record
from ksa.bench.reproduction import PAPER_RUNS, QUICK_RUNS
from ksa.engines.annealers.paper import PAPER_CHAINS
from ksa.formats.benchmarks.builtin import BUILTIN_NAMES
from ksa.model.decimals import Number
from ksa.reports.published import PAPER_DEVICES, PROFITS, SECONDS
from ksa.reports.sheet import Bold, Sheet, rounded, significant
from ksa.reports.summary import Estimate, Spread, average, mean_of, spread
from ksa.result import relative_gap


@dataclass(frozen=True)
class Runs:
    """Holds one instance's records, with each list in the order of the seeds."""

    name: str
    optimum: Number
    sequential: Sequence[Record]
    parallel: Sequence[Record]

    @property
    def profits(self) -> Spread:
        return spread([record["profit"] for record in self.sequential])

    @property
    def seconds(self) -> tuple[Estimate, Estimate]:
        return (
            mean_of([record["seconds"] for record in self.sequential]),
            mean_of([record["seconds"] for record in self.parallel]),
        )

    @property
    def speed_up(self) -> Estimate:
        return Estimate.over(*self.seconds)


def finished_instances(records: Sequence[Record]) -> list[Runs]:
    finished = []
    for name in BUILTIN_NAMES:
        mine = sorted((r for r in records if r["instance"] == name), key=lambda r: r["seed"])
        proofs, sequential, parallel = (
            [record for record in mine if record["solver"] == solver]
            for solver in (REFERENCE, "sequential", "parallel")
        )
        if parallel and proofs and proofs[0]["status"] == "optimal":
            runs = PAPER_RUNS if parallel[0]["chains"] == PAPER_CHAINS else QUICK_RUNS
            if len(sequential) == len(parallel) == runs:
                finished.append(Runs(name, proofs[0]["profit"], sequential, parallel))
    return finished


def paper_tables(instances: Sequence[Runs]) -> list[Sheet]:
    small = [runs for runs in instances if runs.name in PROFITS]
    medium = [runs for runs in instances if runs.name not in PROFITS]
    sequential, parallel = _conditions(instances[0])
    return [
        _table_2(small, sequential),
        _table_3(medium, sequential),
        _table_4(instances, [*sequential, parallel]),
        _table_5(small, medium, [*sequential, parallel]),
    ]


def parallel_device(runs: Runs) -> str:
    record = runs.parallel[0]
    kind = "the GPU" if record["device"] == "gpu" else "the CPU, not a GPU"
    return f"{kind} ({record['device_name']})"


def _conditions(runs: Runs) -> tuple[list[str], str]:
    first, chains, count = runs.sequential[0], runs.parallel[0]["chains"], len(runs.sequential)
    sequential = [
        f"Sequential: {count} runs, seeds {first['seed']} to {first['seed'] + count - 1}, each one "
        f"chain of {first['moves']:,} moves on the CPU ({first['device_name']})."
    ]
    if chains != PAPER_CHAINS:
        sequential.append(
            f"Scaled down from the paper: {count} runs instead of {PAPER_RUNS}, each with "
            f"1/{PAPER_CHAINS // chains} of the moves."
        )
    length = runs.parallel[0]["moves"] // chains
    return sequential, f"Parallel: {chains:,} chains of {length} moves on {parallel_device(runs)}."


def _profit(value: Number | Fraction, optimum: Number | None = None) -> str:
    return (Bold if value == optimum else str)(rounded(value, 4))


def _gap(profit: Number | Fraction, optimum: Number) -> str:
    return f"{100 * relative_gap(profit, optimum):.3f}"


def _statistics(runs: Runs) -> list[str]:
    best, *others, deviation = runs.profits
    values = [_profit(best, runs.optimum), *map(_profit, others)]
    return [*values, f"{float(deviation):.2f}", _profit(runs.optimum)]


_STATISTICS = ["Best", "Worst", "Mean", "Median", "SD", "Optimum"]


def _table_2(small: Sequence[Runs], notes: list[str]) -> Sheet:
    return Sheet(
        "table-2",
        "Table II. Sequential results on KP1-KP10",
        ["Problem", *_STATISTICS, "Paper best", "Paper worst", "Paper mean"],
        [[runs.name, *_statistics(runs), *PROFITS[runs.name][1:]] for runs in small],
        [*notes, "SD is the population's. Each optimum is proven by ksa solve."],
    )


def _table_3(medium: Sequence[Runs], notes: list[str]) -> Sheet:
    rows = [
        [
            runs.name,
            str(runs.parallel[0]["n"]),
            *_statistics(runs),
            _gap(runs.profits.mean, runs.optimum),
        ]
        for runs in medium
    ]
    return Sheet(
        "table-3",
        "Table III. Sequential results on KP11-KP16",
        ["Problem", "n", *_STATISTICS, "Mean gap (%)"],
        rows,
        [
            *notes,
            "These follow the paper's recipe but are not its instances, so no profits compare.",
        ],
    )


def _table_4(instances: Sequence[Runs], notes: list[str]) -> Sheet:
    rows = []
    for runs in instances:
        profits = runs.parallel[0]["profit"], runs.profits.best, runs.profits.mean
        paper = PROFITS.get(runs.name)
        row = [runs.name, *(_profit(profit, max(profits[:2])) for profit in profits)]
        row += [_profit(runs.optimum), _gap(profits[0], runs.optimum)]
        rows.append(row + ([paper.parallel, paper.best, paper.mean] if paper else ["-"] * 3))
    ours = ["PA", "S. Best", "S. Mean"]
    return Sheet(
        "table-4",
        "Table IV. Parallel (PA) and sequential (S.) results on KP1-KP16",
        ["Problem", *ours, "Optimum", "PA gap (%)", *(f"Paper {title}" for title in ours)],
        rows,
        [*notes, "PA is one run, with the first seed."],
    )


def _times(group: Sequence[Runs]) -> list[list[str]]:
    """Gives a row of times and speed-ups for each instance, and then one for their average."""
    if not group:
        return [[""] * 5]
    figures = [
        (
            runs.name,
            *runs.seconds,
            runs.speed_up,
            Estimate(SECONDS[runs.name][0] / SECONDS[runs.name][1], 0),
        )
        for runs in group
    ]
    columns = list(zip(*figures, strict=True))[1:]
    sequential, parallel, ratio, paper = map(average, columns)
    figures.append(("Average", sequential, parallel, ratio, paper))
    return [
        [
            name,
            significant(slow.value),
            significant(fast.value),
            _uncertain(ratio),
            f"{paper.value:.1f}",
        ]
        for name, slow, fast, ratio, paper in figures
    ]


def _uncertain(estimate: Estimate) -> str:
    places = min(3, max(0, 1 - math.floor(math.log10(max(estimate.error, 1e-3) * 2))))
    return f"{estimate.value:.{places}f} ± {estimate.error:.{places}f}"


def _table_5(small: Sequence[Runs], medium: Sequence[Runs], notes: list[str]) -> Sheet:
    (*left, left_average), (*right, right_average) = _times(small), _times(medium)
    rows = [one + other for one, other in zip_longest(left, right, fillvalue=[""] * 5)]
    method = (
        "Times are means over the runs, without compiling. Speed-up is S.R. / P.R., ± one standard "
        f"error. Paper is its speed-up, for {PAPER_DEVICES}: context only."
    )
    return Sheet(
        "table-5",
        "Table V. Sequential (S.R.) and parallel (P.R.) times on KP1-KP16",
        ["Problem", "S.R. (s)", "P.R. (s)", "Speed-up", "Paper"] * 2,
        [*rows, left_average + right_average],
        [*notes, method],
        text_columns=(0, 5),
    )
