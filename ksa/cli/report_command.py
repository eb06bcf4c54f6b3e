"""This module defines the command `ksa report`."""

from pathlib import Path

import click

from ksa.bench.store import read_records, records_path
from ksa.errors import InputError
from ksa.files import note_input
from ksa.reports.scores import Scores
from ksa.reports.sheet import render_all


@click.command()
@click.argument("folder", type=Path, metavar="DIR")
@click.option("--out", type=Path, metavar="DIR", help="Write here instead of beside the records.")
def command(folder: Path, out: Path | None) -> None:
    """Turn a campaign's records into tables, significance tests and figures."""
    from ksa.reports.campaign_report import REPORT_NAME, write_report

    scores = Scores(read_records(folder))
    note_input(records_path(folder), str(records_path(folder)))
    if not scores.runs:
        raise InputError(
            f"{folder} holds no solver's runs; make some with ksa bench --out {folder}"
        )
    out = out or (folder.parent if folder.is_file() else folder)
    click.echo(render_all(write_report(scores, out), "text"), nl=False)
    click.echo(f"ksa: wrote {out / REPORT_NAME}, with its tables and figures", err=True)
