"""`ksa generate`."""

from pathlib import Path

import click
from click.core import ParameterSource

from ksa.errors import InputError
from ksa.files import write_atomically
from ksa.formats.generators import CLASSES, PAPER_SIZES, generate, paper_instance
from ksa.formats.layouts import plain_text
from ksa.instance import MOST_ITEMS


@click.command(
    epilog="\b\nClasses:\n  " + "\n  ".join(CLASSES), context_settings={"show_default": True}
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
@click.option("--share", type=float, default=0.5, help="The capacity's share of the total weight.")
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
    capacity: int | None,
    output: Path | None,
) -> None:
    """Make a random instance of a CLASS, or recreate one of KP11 to KP16."""
    if not 0 <= share <= 1:
        raise InputError(f"the share cannot be {share}; use a number from 0 to 1")
    if kind.upper() in PAPER_SIZES:
        for name in "items", "span", "seed", "share", "capacity":
            if context.get_parameter_source(name) is not ParameterSource.DEFAULT:
                raise InputError(f"{kind} is fixed; to vary its recipe, use ksa generate paper")
        instance = paper_instance(kind.upper())
    else:
        instance = generate(kind.lower(), items, span, seed, share, capacity)
    if output:
        write_atomically(output, plain_text(instance))
    else:
        click.echo(plain_text(instance), nl=False)
