"""This module defines the command `ksa split`."""

from typing import Any

import click

from ksa.cli import options
from ksa.cli.help import Explained
from ksa.cli.placing import place, shared_options
from ksa.reading.options import SplitOptions

EXAMPLES = (
    "ksa split jobs.csv --into 5",
    'ksa split players.csv --into 4 --balance spread --rule "count per group = 5"',
)


@click.command(cls=Explained, examples=EXAMPLES)
@options.instances
@options.splitting
@shared_options
def command(**values: Any) -> None:
    """Share the items among groups as evenly as can be, and prove it."""
    place(SplitOptions, values)
