"""This module defines the command `ksa pack`."""

from typing import Any

import click

from ksa.cli import options
from ksa.cli.help import Explained
from ksa.cli.placing import place, shared_options
from ksa.reading.options import PackOptions

EXAMPLES = (
    "ksa pack cuts.csv --bin 2400 --kerf 3",
    "ksa pack cuts.csv --bins stock.csv --by Material --keep 300",
)


@click.command(cls=Explained, examples=EXAMPLES)
@options.instances
@options.packing
@shared_options
def command(**values: Any) -> None:
    """Put every item into the fewest or the cheapest bins, and prove it."""
    place(PackOptions, values)
