"""This module writes a campaign's report: Markdown, LaTeX, CSV and figures."""

from pathlib import Path

from ksa.files import check_output, make_folder, write_atomically
from ksa.reports import campaign_figures
from ksa.reports.campaign_tables import instance_table, run_table, summary_table
from ksa.reports.canvas import save
from ksa.reports.scores import Scores
from ksa.reports.sheet import Sheet, render_all
from ksa.reports.significance import significance_table

REPORT_NAME = "report.md"

_FIGURES = {
    "solved": ("Instances solved against time", campaign_figures.solved_figure),
    "time-to-target": ("Time to target", campaign_figures.time_to_target_figure),
    "convergence": ("Convergence", campaign_figures.convergence_figure),
    "gaps": ("Gaps", campaign_figures.gap_figure),
}


def write_report(scores: Scores, folder: Path) -> list[Sheet]:
    """Writes the report into the folder, and gives the tables that sum it up."""
    make_folder(folder)
    overview, details = [summary_table(scores), significance_table(scores)], instance_table(scores)
    names = [REPORT_NAME, "runs.csv", *(f"{sheet.name}.tex" for sheet in (*overview, details))]
    names += [f"{name}.{suffix}" for name in _FIGURES for suffix in ("png", "pdf")]
    for name in names:  # first, so that a refusal leaves no mixture of two reports
        check_output(folder / name)
    parts = ["# Knapsack benchmark\n", render_all(overview, "markdown")]
    for name, (title, draw) in _FIGURES.items():
        figure = draw(scores)
        save(figure, folder / f"{name}.png")
        save(figure, folder / f"{name}.pdf")
        parts.append(f"## {title}\n\n![{title}]({name}.png)\n")
    for sheet in *overview, details:
        write_atomically(folder / f"{sheet.name}.tex", sheet.render("latex"))
    write_atomically(folder / "runs.csv", run_table(scores).render("csv"))
    write_atomically(folder / REPORT_NAME, "\n".join([*parts, details.render("markdown")]))
    return overview
