"""This module checks and writes the --output of the commands that search."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from ksa.errors import InputError
from ksa.files import check_output, write_atomically
from ksa.instance import Instance
from ksa.result import Result
from ksa.views.commands import command_line

HINT = "a proof may take very long; Ctrl-C or --time-limit gives the best so far"


def output_option(what: str) -> Callable[[Any], Any]:
    words = f"Write {what} as .csv or .xlsx, or a report as .html."
    return click.option("--output", type=Path, metavar="FILE", help=words)


def check_the_output(output: Path, instances: list[Instance]) -> None:
    """Refuses an unusable --output before the search, which may be long."""
    if len(instances) > 1:
        raise InputError(f"--output takes one instance, not {len(instances)}; pick with --instance")
    if output.name.lower().removesuffix(".gz").endswith((".lp", ".mps")):
        raise InputError("--output writes the chosen rows; for the model, use ksa export")
    if output.suffix.lower() in (".xlsm", ".xls", ".ods", ".json", ".pdf"):
        raise InputError(
            f"--output cannot write {output.suffix}; end its name with .csv or .xlsx, "
            "or with .html for a report to print"
        )
    check_output(output)


def write_output(
    output: Path, *, csv: Callable[[], str], xlsx: Callable[[], bytes], html: Callable[[], str]
) -> None:
    """Writes whichever of the three the name's ending asks for."""
    writers: dict[str, Callable[[], str | bytes]] = {".xlsx": xlsx, ".html": html, ".htm": html}
    write_atomically(output, writers.get(output.suffix.lower(), csv)())


def report(instance: Instance, results: Sequence[Result], **questions: Any) -> str:
    """Gives the report, with the command that is running."""
    from ksa.views.html.report import report_of

    command = command_line(click.get_current_context().meta["words"])
    return report_of(instance, results, command, **questions)
