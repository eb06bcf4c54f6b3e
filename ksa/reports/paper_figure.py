"""This module draws the paper's Figure 2: the speed-up on each instance."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from ksa.reports.canvas import COLOURS, footnote, new_figure, tidy
from ksa.reports.paper_tables import Runs, parallel_device


def speed_up_figure(instances: Sequence[Runs]) -> Figure:
    figure = new_figure(8.0, 4.0)
    axes = tidy(figure.subplots())
    values, errors = zip(*(runs.speed_up for runs in instances), strict=True)
    bars = axes.bar(
        [runs.name for runs in instances], values, 0.7, yerr=errors, capsize=2, color=COLOURS[0]
    )
    axes.bar_label(bars, fmt="%.1f", fontsize=8, padding=2)
    axes.axhline(1, color="black", linewidth=0.8, linestyle="--")
    axes.xaxis.grid(False)
    axes.margins(x=0.02, y=0.1)
    axes.set_ylabel("Sequential time / parallel time")
    first = instances[0].sequential
    axes.set_title(
        f"Speed-up of the parallel annealer on the {instances[0].parallel[0]['device'].upper()}"
    )
    footnote(
        figure,
        f"Parallel on {parallel_device(instances[0])}; sequential on {first[0]['device_name']}. "
        f"Means of {len(first)} runs of {first[0]['moves']:,} moves, with one standard error.",
    )
    return figure
