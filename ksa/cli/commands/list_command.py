"""This module defines the command `ksa list`."""

import click

from ksa.calls.solve import solve
from ksa.cli.help import Explained
from ksa.formats import load
from ksa.formats.benchmarks.builtin import BUILTIN_NAMES, builtin_path
from ksa.formats.benchmarks.generators import PAPER_SIZES
from ksa.model.decimals import in_full
from ksa.reports.sheet import Sheet

EXAMPLES = ("ksa list",)


@click.command(cls=Explained, examples=EXAMPLES)
def command() -> None:
    """Show the built-in instances."""
    rows = []
    for name in BUILTIN_NAMES:
        instance = load(builtin_path(name))
        origin = (
            f"the paper's recipe, seed {name[2:]}" if name in PAPER_SIZES else "the paper's Table I"
        )
        optimum = in_full(solve(instance).profit)
        rows.append([name, str(len(instance)), in_full(instance.capacity), optimum, origin])
    header = ["Name", "Items", "Capacity", "Optimum", "From"]
    click.echo(
        Sheet("list", "Built-in instances", header, rows, (), (0, 4)).render("text"), nl=False
    )
