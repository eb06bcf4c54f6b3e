"""This module draws a campaign's figures. A solver has one colour and one dash in all of them."""

import textwrap
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter
from numpy.typing import NDArray

from ksa.formats.text import one_line
from ksa.reports.campaign_tables import conditions
from ksa.reports.canvas import COLOURS, footnote, literal, new_figure, tidy
from ksa.reports.scores import Run, Scores, mean_gap

Floats = NDArray[np.float64]

_DASHES = ("-", (0, (5, 1.5)), (0, (1.5, 1.2)), (0, (5, 1.2, 1.2, 1.2)), (0, (3, 3)))
_TARGETS = {0.01: "Within 1%", 0.0001: "Within 0.01%", 0.0: "Optimum or best known"}
_LEAST_SECONDS = 1e-6


def solved_figure(scores: Scores) -> Figure:
    figure, (found, proven) = _panels(scores, 2, "An instance counts by the share of its seeds.")

    def proof_seconds(run: Run) -> float | None:
        return run.record["seconds"] if run.record["status"] == "optimal" else None

    def share(run: Run) -> float:
        return 1 / len(scores.cells[run.instance, run.solver])

    _cumulative(found, scores, lambda run: run.seconds_to(0), share)
    _cumulative(proven, scores, proof_seconds, share)
    count = len(scores.instances)
    found.set(ylabel=f"Instances, of {count:,}", ylim=(-0.02 * count, 1.04 * count))
    found.yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    for axes, title in (found, "Optimum or best known found"), (proven, "Optimum proven"):
        axes.set_title(title, fontsize=10)
        axes.axhline(count, color="#888888", linewidth=0.6, zorder=1)
    return figure


def time_to_target_figure(scores: Scores) -> Figure:
    figure, panels = _panels(scores, len(_TARGETS), "")
    for axes, (gap, title) in zip(panels, _TARGETS.items(), strict=True):
        _cumulative(
            axes,
            scores,
            partial(Run.seconds_to, gap=gap),
            lambda run: 100 / len(scores.by_solver[run.solver]),
        )
        axes.set_title(title, fontsize=10)
    panels[0].set(ylabel="Runs that have reached the target (%)", ylim=(-2, 104))
    return figure


def convergence_figure(scores: Scores) -> Figure:
    note = "A run with no answer yet counts as 100%. Failed runs are left out."
    figure, (axes,) = _panels(scores, 1, note)
    times, curves = np.geomspace(*_time_span(scores), 400), []
    for index, runs in enumerate(scores.by_solver.values()):
        if answered := [run for run in runs if run.history]:
            curves.append(100 * np.mean([_gaps_at(run, times) for run in answered], axis=0))
            axes.plot(times, curves[-1], drawstyle="steps-post", **_style(index))
    _gap_scale(axes, (gap for curve in curves for gap in curve), "Mean gap (%)")
    return figure


def gap_figure(scores: Scores) -> Figure:
    figure = new_figure(max(5.0, 1.0 + 0.85 * len(scores.solvers)), 4.2)
    axes, every_gap, labels = tidy(figure.subplots()), [], []
    for index, solver in enumerate(scores.solvers):
        cells = (scores.cells.get((instance, solver), []) for instance in scores.instances)
        answered = ([run for run in runs if not run.failed] for runs in cells)
        gaps = [100 * float(mean_gap(runs)) for runs in answered if runs]
        offsets = 0.6 * (np.arange(1, len(gaps) + 1) * 0.618034 % 1 - 0.5)  # evenly scattered
        colour = _style(index)["color"]
        axes.scatter(index + offsets, gaps, 14, color=colour, alpha=0.65, linewidths=0)
        every_gap += gaps
        count = f"{gaps.count(0)} of {len(gaps)}" if gaps else "all failed"
        labels.append(f"{_short(solver, 13)}\n({count})")
    axes.set_xticks(range(len(labels)), labels, fontsize=8)
    axes.set_xlim(-0.6, len(labels) - 0.4)
    axes.xaxis.grid(False)
    _gap_scale(axes, every_gap, "Gap (%)")
    note = "A dot is an instance's mean, without failed runs. In brackets: how many dots lie at 0."
    footnote(figure, f"{conditions(scores)} {note}")
    return figure


def _style(index: int) -> dict[str, Any]:
    dash = _DASHES[index % len(_DASHES)]
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": dash, "linewidth": 1.7}


def _short(label: str, width: int) -> str:
    return literal(textwrap.fill(one_line(label), width, break_on_hyphens=False))


def _panels(scores: Scores, count: int, note: str) -> tuple[Figure, list[Axes]]:
    """Makes a figure of panels side by side, with time across and the legend above."""
    widths = [min(len(solver), 36) + 7 for solver in scores.solvers]  # in letters, with the line
    columns = len(widths) if sum(widths) <= 96 else 96 // max(widths)
    rows = -(-len(scores.solvers) // columns)
    figure = new_figure(7.5, 3.7 + 0.22 * rows)
    panels = list(figure.subplots(1, count, sharex=True, sharey=True, squeeze=False)[0])
    for axes in panels:
        tidy(axes).set(xscale="log", xlim=_time_span(scores), xlabel="Time (s)")
        axes.xaxis.set_minor_formatter(NullFormatter())
    handles = [Line2D([], [], **_style(index)) for index in range(len(scores.solvers))]
    labels = [_short(solver, 36) for solver in scores.solvers]
    look = {"frameon": False, "fontsize": 9, "handlelength": 2.4, "columnspacing": 1.1}
    figure.legend(handles, labels, loc="outside upper center", ncols=columns, **look)
    footnote(figure, f"{conditions(scores)} {note}")
    return figure, panels


def _time_span(scores: Scores) -> tuple[float, float]:
    histories = [run.history for run in scores.runs if run.history] or [[(1.0, 0.0)]]
    last = 1.15 * max(_LEAST_SECONDS, *(history[-1][0] for history in histories))
    first = max(_LEAST_SECONDS, min(history[0][0] for history in histories)) / 1.5
    return min(first, last / 100), last


def _cumulative(
    axes: Axes,
    scores: Scores,
    seconds: Callable[[Run], float | None],
    weight: Callable[[Run], float],
) -> None:
    first, last = _time_span(scores)
    for index, runs in enumerate(scores.by_solver.values()):
        events = sorted((at, weight(run)) for run in runs if (at := seconds(run)) is not None)
        times, steps = zip((first, 0.0), *events, (last, 0.0), strict=True)
        axes.step(np.maximum(times, first), np.cumsum(steps), where="post", **_style(index))


def _gaps_at(run: Run, times: Floats) -> Floats:
    seconds, gaps = zip((0.0, 1.0), *run.history, strict=True)
    return np.asarray(np.minimum.accumulate(gaps)[np.searchsorted(seconds, times, "right") - 1])


def _gap_scale(axes: Axes, gaps: Iterable[float], label: str) -> None:
    """Makes the axis of gaps logarithmic, with a place for zero below."""
    positive = [gap for gap in gaps if gap > 0] or [1.0]
    low, high = int(np.floor(np.log10(min(positive)))), int(np.ceil(np.log10(max(positive))))
    stride = 1 + (high - low) // 12
    axes.set_yscale("symlog", linthresh=10.0**low, linscale=0.8 * stride)
    axes.set_yticks([0, *(10.0**power for power in range(high, low - 1, -stride))])
    axes.set_yticks([], minor=True)
    axes.yaxis.set_major_formatter(FuncFormatter(_power_of_ten))
    axes.set(ylabel=label, ylim=(-0.35 * 10.0**low, 1.5 * 10.0**high))


def _power_of_ten(value: float, position: int) -> str:
    return f"{value:g}" if value == 0 or value >= 0.01 else f"$10^{{{np.log10(value):.0f}}}$"
