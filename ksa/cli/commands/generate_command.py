"""This module defines the command `ksa generate`."""

from pathlib import Path

import click
from click.core import ParameterSource

from ksa.cli.help import Explained
from ksa.errors import InputError
from ksa.files import check_output, write_atomically
from ksa.formats.benchmarks.generators import (
    CHU_BEASLEY,
    CLASSES,
    PAPER_SIZES,
    chu_beasley,
    generate,
    paper_instance,
)
from ksa.formats.benchmarks.item_lists import plain_text
from ksa.formats.benchmarks.orlib import orlib_text
from ksa.model.sizes import MOST_ITEMS, MOST_ROWS

MOST_WEIGHTS = 50_000_000

EXAMPLES = ("ksa generate strongly-correlated --items 1000 --seed 1 --output hard.txt",)


@click.command(
    cls=Explained,
    examples=EXAMPLES,
    epilog="\b\nClasses:\n  " + "\n  ".join([*CLASSES, CHU_BEASLEY]),
    context_settings={"show_default": True},
)
@click.argument("kind", metavar="CLASS")
@click.option("--items", "-n", type=click.IntRange(1, MOST_ITEMS), default=100)
@click.option(
    "--range",
    "span",
    type=click.IntRange(1, 10**15),
    default=1000,
    help="Pisinger's R: weights run from 1 to it.",
)
@click.option("--seed", type=click.IntRange(0, 2**32 - 1), default=0)
@click.option(
    "--share",
    "--tightness",
    "share",
    type=float,
    default=0.5,
    help="The capacity's share of the total weight.",
)
@click.option(
    "--constraints", "-m", type=click.IntRange(1, MOST_ROWS), default=5, help=f"For {CHU_BEASLEY}."
)
@click.option("--capacity", type=click.IntRange(0, 10**30), metavar="C", help="Instead of --share.")
@click.option("--output", type=Path, metavar="FILE", help="Instead of standard output.")
@click.pass_context
def command(
    context: click.Context,
    /,
    kind: str,
    items: int,
    span: int,
    seed: int,
    share: float,
    constraints: int,
    capacity: int | None,
    output: Path | None,
) -> None:
    """Make a random instance of a CLASS, or recreate one of KP11 to KP16."""
    if not 0 <= share <= 1:
        raise InputError(f"the share cannot be {share}; use a number from 0 to 1")
    if output:
        check_output(output)

    def is_given(*names: str) -> bool:
        return any(context.get_parameter_source(n) is not ParameterSource.DEFAULT for n in names)

    if kind.lower() == CHU_BEASLEY:
        if capacity is not None or items * constraints > MOST_WEIGHTS:
            raise InputError(f"{CHU_BEASLEY} takes --tightness, and up to {MOST_WEIGHTS:,} weights")
        text = orlib_text(chu_beasley(items, constraints, share, span, seed))
    elif is_given("constraints"):
        raise InputError(f"{kind} has one constraint; for several, use the class {CHU_BEASLEY}")
    elif kind.upper() in PAPER_SIZES:
        if is_given("items", "span", "seed", "share", "capacity"):
            raise InputError(f"{kind} is fixed; to vary its recipe, use ksa generate paper")
        text = plain_text(paper_instance(kind.upper()))
    else:
        text = plain_text(generate(kind.lower(), items, span, seed, share, capacity))
    if output:
        write_atomically(output, text)
    else:
        click.echo(text, nl=False)
