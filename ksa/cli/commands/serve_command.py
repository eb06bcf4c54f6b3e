"""This module defines the command `ksa serve`."""

from importlib.util import find_spec
from pathlib import Path

import click

from ksa.cli.help import Explained
from ksa.errors import MachineError

EXAMPLES = ("ksa serve", "ksa serve projects.csv --port 8000 --no-browser")


@click.command(cls=Explained, examples=EXAMPLES)
@click.argument("file", required=False, type=Path)
@click.option(
    "--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="[default: a free one]"
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def command(file: Path | None, port: int, no_browser: bool) -> None:
    """Open a web page on which to choose, pack or split without commands.

    Only this computer can reach the page, and only with the address that is printed.
    """
    if not all(map(find_spec, ("starlette", "uvicorn"))):
        raise MachineError('the page needs a web server; run make serve, or pip install ".[web]"')
    from ksa.web.server import serve

    def announce(address: str) -> None:
        click.echo(f"Open {address}")
        click.echo("Your files stay on this computer. Press Ctrl-C to stop.")

    serve(file, port, not no_browser, announce)
