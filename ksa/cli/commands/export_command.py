"""This module defines the command `ksa export`."""

from pathlib import Path
from typing import Any

import click

from ksa.calls.export import export, format_of
from ksa.cli import options
from ksa.errors import InputError
from ksa.formats import load_many

EXAMPLES = ("ksa export projects.csv --capacity 1300 --output model.lp",)


@click.command(cls=options.Reading, examples=EXAMPLES)
@click.argument("source", metavar="INSTANCE")
@click.option(
    "--output", type=Path, metavar="FILE", required=True, help="Its name ends in .lp or .mps."
)
@options.reading
def command(source: str, output: Path, **values: Any) -> None:
    """Write the model as an LP or MPS file, for any other solver."""
    format_of(output)
    instance, *others = load_many([source], options.take_read_options(values))
    if others:
        raise InputError(f"{source} holds {len(others) + 1} instances; pick one with --instance")
    export(instance, output)
