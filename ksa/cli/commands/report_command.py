"""This module defines the command `ksa report`."""

from collections import Counter
from pathlib import Path

import click

from ksa.bench.store import read_records, records_path
from ksa.cli.help import Explained
from ksa.errors import InputError
from ksa.files import note_input
from ksa.reports.scores import Scores
from ksa.reports.selection import matching, of_the_newest_versions
from ksa.reports.sheet import render_all

_FILTER = "Repeatable; * stands for any text."

EXAMPLES = ("ksa report runs",)


@click.command(cls=Explained, examples=EXAMPLES)
@click.argument("folder", type=Path, metavar="DIR")
@click.option("--out", type=Path, metavar="DIR", help="Write here instead of beside the records.")
@click.option(
    "--solver", "solvers", multiple=True, metavar="NAME", help=f"Only this one. {_FILTER}"
)
@click.option(
    "--instance", "names", multiple=True, metavar="NAME", help=f"Only this one. {_FILTER}"
)
@click.option("--all-versions", is_flag=True, help="Each version of a solver, not only its newest.")
def command(
    folder: Path,
    out: Path | None,
    solvers: tuple[str, ...],
    names: tuple[str, ...],
    all_versions: bool,
) -> None:
    """Turn a campaign's records into tables, significance tests and figures."""
    from ksa.reports.campaign_report import REPORT_NAME, write_report

    records = read_records(folder)
    note_input(records_path(folder), str(records_path(folder)))
    if not (runs := matching(records, "solver", solvers)):
        raise InputError(
            f"{folder} holds no solver's runs; make some with ksa bench --out {folder}"
        )
    current = runs if all_versions else of_the_newest_versions(runs)
    earlier = Counter(run["solver"] for run in runs) - Counter(run["solver"] for run in current)
    scores = Scores(matching(current, "instance", names), records, earlier)
    out = out or (folder.parent if folder.is_file() else folder)
    click.echo(render_all(write_report(scores, out), "text"), nl=False)
    click.echo(f"ksa: wrote {out / REPORT_NAME}, with its tables and figures", err=True)
