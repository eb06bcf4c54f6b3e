"""`ksa devices`."""

import click

from ksa.devices import open_device
from ksa.errors import MachineError


@click.command()
def command() -> None:
    """Show the CPU and the GPU, or why there is none."""
    click.echo(f"cpu   {open_device('cpu').name}")
    try:
        click.echo(f"gpu   {open_device('gpu').name}\nauto  uses the GPU")
    except MachineError as error:
        click.echo(f"gpu   none: {error}\nauto  uses the CPU")
