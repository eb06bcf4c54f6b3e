"""This module defines the command `ksa devices`."""

import click

from ksa.cli.help import Explained
from ksa.devices import open_device
from ksa.devices.cuda.errors import GpuError

EXAMPLES = ("ksa devices",)


@click.command(cls=Explained, examples=EXAMPLES)
def command() -> None:
    """Show the CPU and the GPU, or why there is none.

    The GPU must compile and launch a kernel, just as it must before `--device auto` uses it.
    """
    click.echo(f"cpu   {open_device('cpu').name}")
    try:
        click.echo(f"gpu   {open_device('gpu').name}\nauto  uses the GPU")
    except GpuError as error:
        click.echo(f"gpu   none: {error}\nauto  uses the CPU")
