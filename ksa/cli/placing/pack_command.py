"""This module defines the command `ksa pack`."""

from typing import Any

import click

from ksa.cli import options
from ksa.cli.placing.running import place, shared_options
from ksa.reading.options import PackOptions


@click.command()
@options.instances
@options.packing
@shared_options
def command(**values: Any) -> None:
    """Put every item into the fewest or the cheapest bins, and prove it.

    \b
    ksa pack cuts.csv --bin 2400 --kerf 3
    ksa pack cuts.csv --bins stock.csv --by Material --keep 300
    """
    place(PackOptions, values)
