"""This module defines the command `ksa reproduce-tables`."""

from collections.abc import Sequence
from pathlib import Path

import click

from ksa.arguments import whole_number
from ksa.bench.campaign import in_this_process, records_of
from ksa.bench.jobs import Job
from ksa.bench.records import Record
from ksa.bench.reproduction import paper_jobs
from ksa.bench.store import open_store, records_path
from ksa.calls.anneal import MOST_SEED
from ksa.cli import options
from ksa.cli.campaign_progress import run_with_progress
from ksa.cli.help import Explained
from ksa.devices import with_fallback
from ksa.files import check_output, write_atomically
from ksa.reports.paper_tables import Runs, finished_instances, paper_tables
from ksa.reports.sheet import SUFFIXES, render_all

_OUTPUTS = "tables.md", "tables.tex", "figure-2.png", *(f"table-{n}.csv" for n in range(2, 6))

EXAMPLES = ("ksa reproduce-tables --quick",)


@click.command(cls=Explained, examples=EXAMPLES)
@options.device
@options.seed
@click.option("--quick", is_flag=True, help="Three runs with 1/64 of the moves: a few seconds.")
@click.option("--format", "form", type=click.Choice(list(SUFFIXES)), default="text")
@click.option(
    "--out",
    type=Path,
    metavar="DIR",
    help="Keep the records, tables and figure here; resume from it.",
)
def command(device: str, seed: int, quick: bool, form: str, out: Path | None) -> None:
    """Run the paper's experiment and print its Tables II-V."""
    seed = whole_number(seed, "the seed", 0, MOST_SEED - 9)
    with_fallback(device, lambda kind: _reproduce(paper_jobs(kind, seed, quick), form, out))


def _reproduce(jobs: Sequence[Job], form: str, out: Path | None) -> None:
    with open_store(out) as store:
        if out:
            for name in _OUTPUTS:
                check_output(out / name, [records_path(out)])
        try:
            run_with_progress(jobs, store, in_this_process)
        finally:
            instances = _print(records_of(jobs, store), form)
        if out:
            _write(instances, out)


def _print(records: Sequence[Record], form: str) -> list[Runs]:
    if instances := finished_instances(records):
        sheets = [sheet for sheet in paper_tables(instances) if sheet.rows]
        click.echo(render_all(sheets, form), nl=False)
    return instances


def _write(instances: Sequence[Runs], out: Path) -> None:
    from ksa.reports.canvas import save
    from ksa.reports.paper_figure import speed_up_figure

    sheets = paper_tables(instances)
    figure = "\n![Figure 2. Speed-up on each instance](figure-2.png)\n"
    write_atomically(out / "tables.md", render_all(sheets, "markdown") + figure)
    write_atomically(out / "tables.tex", render_all(sheets, "latex"))
    for sheet in sheets:
        write_atomically(out / f"{sheet.name}.csv", sheet.render("csv"))
    save(speed_up_figure(instances), out / "figure-2.png")
