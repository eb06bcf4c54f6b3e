"""This module builds a campaign's tables."""

import math
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from statistics import fmean, median

from ksa.model.decimals import Number, in_full
from ksa.reports.scores import (
    FAR_SECONDS,
    FAR_SHARE,
    LATE_SECONDS,
    LATE_SHARE,
    Run,
    Scores,
    mean_gap,
)
from ksa.reports.sheet import Bold, Sheet, rounded, significant
from ksa.reports.summary import spread


def percent(gap: Fraction | float) -> str:
    """Writes a gap in percent. Only a gap of exactly nothing reads 0."""
    value = 100 * float(gap)
    return significant(value) if value >= 1e-3 or not gap else f"{value:.1e}"


def conditions(scores: Scores) -> str:
    """Says where the runs were timed, and under which limits."""
    records = [run.record for run in scores.runs]
    cpus = sorted({record["machine"]["cpu"] for record in records})
    gpus = sorted({f"{r['solver']} on {r['device_name']}" for r in records if r["device"] == "gpu"})
    parts = [f"CPU: {' and '.join(cpus)}", f"GPU: {' and '.join(gpus)}" if gpus else "no GPU"]
    for key, unit in ("time_limit", "s"), ("moves", "moves"), ("threads", "threads"):
        if values := sorted({value for r in records if (value := r["settings"].get(key))}):
            amounts = " or ".join(rounded(value, 6) for value in values)
            parts.append(
                f"{amounts} {'thread' if (key, values) == ('threads', [1]) else unit} a run"
            )
    goals = " A gap is the first goal's, but success and ranks heed the further goals too."
    return "; ".join(parts) + "." + (goals if scores.has_further_goals else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def summary_table(scores: Scores) -> Sheet:
    ranks = dict(zip(scores.ranked, map(fmean, zip(*scores.ranks, strict=True)), strict=False))
    rows, lp_title = [], _lp_title(scores)
    for solver, runs in scores.by_solver.items():
        answered = [run for run in runs if not run.failed]
        rows.append(
            [
                solver,
                f"{ranks[solver]:.2f}" if solver in ranks else "-",
                str(len(runs)),
                _share(sum(run.succeeded for run in runs), len(runs)),
                _share(sum(run.record["status"] == "optimal" for run in runs), len(runs)),
                percent(fmean(float(run.gap) for run in answered)) if answered else "-",
                *(_lp_gap(runs) for _ in lp_title),
                significant(median(run.record["seconds"] for run in runs)),
                str(len(runs) - len(answered)),
            ]
        )
    late = {run.solver for run in scores.runs if run.far_too_late}
    rows.sort(key=lambda row: (ranks.get(row[0], math.inf), row[0] in late))
    header = ["Solver", "Rank", "Runs", "Success (%)", "Proven (%)", "Mean gap (%)", *lp_title]
    unproven = len({run.instance for run in scores.runs if not run.target_is_proven})
    target = "the proven optimum"
    if unproven:
        target += f", or on {counted(unproven, 'instance')} the best known profit"
    some = f" (of {len(scores.instances):,})" * (len(scores.ranks) < len(scores.instances))
    notes = [
        conditions(scores),
        f"Gap and success are against {target}. Mean gap leaves out failed runs. Rank is the mean "
        f"place by gap on the {counted(len(scores.ranks), 'instance')} that every ranked solver "
        f"has run{some}, where a failure counts as 100%.",
        *_warnings(scores),
    ]
    title = f"Summary of {counted(len(scores.runs), 'run')}"
    title += f" on {counted(len(scores.instances), 'instance')}"
    return Sheet("summary", title, [*header, "Median time (s)", "Failed"], rows, notes)


def _lp_title(scores: Scores) -> list[str]:
    """Gives the title of the LP gap's column, which only several constraints call for."""
    return ["LP gap (%)"] * any(run.lp_gap is not None for run in scores.runs)


def _lp_gap(runs: Sequence[Run]) -> str:
    gaps = [gap for run in runs if (gap := run.lp_gap) is not None]
    return percent(fmean(gaps)) if gaps else "-"


def _share(count: int, total: int) -> str:
    """Writes a share in percent, which rounding never makes all or none."""
    tenths = min(max(round(1000 * count / total), count > 0), 999 + (count == total))
    return rounded(Fraction(tenths, 10), 1)


def _warnings(scores: Scores) -> list[str]:
    late = f"Over the time limit by more than {LATE_SHARE:.0%} + {LATE_SECONDS} s, but counted"
    far = (
        f"Over the time limit by more than {FAR_SHARE:.0%} + {FAR_SECONDS} s, so ranked as failures"
    )
    groups = {
        "Runs of earlier versions, which only --all-versions shows": [
            solver for solver, count in scores.earlier_runs.items() for _ in range(count)
        ],
        "Not ranked, since they would leave too few shared instances; instances run": [
            solver
            for solver in scores.solvers
            for _ in (() if solver in scores.ranked else scores.instances_of(solver))
        ],
        "Not run on every instance, so only the rank compares; instances lacking": [
            solver
            for solver in scores.solvers
            for instance in scores.instances
            if (instance, solver) not in scores.cells
        ],
        "Failures": [f"{r.solver} {r.record['failure']}" for r in scores.runs if r.failed],
        late: [run.solver for run in scores.runs if run.late and not run.far_too_late],
        far: [run.solver for run in scores.runs if run.far_too_late],
        "Used more cores than allowed": [r.solver for r in scores.runs if r.used_extra_cores],
    }
    return [
        f"{title}: "
        + ", ".join(f"{name} ({n})" for name, n in sorted(Counter(names).items()))
        + "."
        for title, names in groups.items()
        if names
    ]


def instance_table(scores: Scores) -> Sheet:
    has_lp_gap = bool(_lp_title(scores))
    rows = [
        _instance_row(runs, has_lp_gap)
        for instance in scores.instances
        for solver in scores.solvers
        if (runs := scores.cells.get((instance, solver)))
    ]
    header = ["Instance", "Solver", "Target", "Best", "Worst", "Mean", "Median", "SD", "Gap (%)"]
    header += [*_lp_title(scores), "Success (%)", "Time (s)", "Failed"]
    note = (
        "Target is the proven optimum; with * it is only the best known profit. SD is the "
        "population's. Gap and time are means. Profits and gap leave out failed runs."
    )
    notes = [conditions(scores), note]
    return Sheet("instances", "Results by instance", header, rows, notes, (0, 1))


def _instance_row(runs: Sequence[Run], has_lp_gap: bool) -> list[str]:
    first, answered = runs[0], [run for run in runs if not run.failed]
    target = "-" if first.best is None else str(first.best) + "*" * (not first.target_is_proven)
    figures = ["-"] * 6
    if answered:
        profits = [run.record["profit"] for run in answered]
        ordered = sorted(answered, key=lambda run: run.standing.gains)
        best, worst = ordered[-1], ordered[0]
        _, _, *middle, deviation = spread(profits)
        places = len(in_full(best.standing.profit).partition(".")[2]) + 2
        figures = [(Bold if best.succeeded else str)(best.standing), str(worst.standing)]
        figures += [rounded(value, places) for value in (*middle, deviation)]
        figures.append(percent(mean_gap(answered)))
    return [
        first.instance,
        first.solver,
        target,
        *figures,
        *[_lp_gap(runs)] * has_lp_gap,
        _share(sum(run.succeeded for run in runs), len(runs)),
        significant(fmean(run.record["seconds"] for run in runs)),
        f"{len(runs) - len(answered)} of {len(runs)}",
    ]


def run_table(scores: Scores) -> Sheet:
    keys = ["seed", "status", "failure", "profit", "weight", "capacity", "bound", "seconds"]
    keys += ["moves", "device", "device_name", "n", "instance_hash", "message"]
    keys += ["lp_bound"] * len(_lp_title(scores))
    rows = []
    for run in sorted(scores.runs, key=lambda run: (run.instance, run.solver, run.record["seed"])):
        values = [run.instance, run.solver, *map(run.record.get, keys), run.target]
        values += [run.target_is_proven, None if run.failed else float(run.gap), run.seconds_to(0)]
        if scores.has_further_goals:
            target_then = run.best.values[1:] if run.best else ()
            values += [_listed(run.record.get("then", ())), _listed(target_then), run.succeeded]
        rows.append([_cell(value) for value in values])
    header = ["instance", "solver", *keys, "target", "target_is_proven", "gap", "seconds_to_target"]
    if scores.has_further_goals:
        header += ["then", "target_then", "success"]
    return Sheet("runs", "Runs", header, rows)


def _listed(numbers: Sequence[Number]) -> str:
    return " ".join(map(in_full, numbers))


def _cell(value: object) -> str:
    return "" if value is None else in_full(value) if isinstance(value, Decimal) else str(value)
