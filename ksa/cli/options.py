"""This module defines the options that several commands share."""

from collections.abc import Callable
from dataclasses import fields
from functools import reduce
from pathlib import Path
from typing import Any, TypeVar

import click

from ksa.cli.help import Explained
from ksa.devices import DEVICES
from ksa.formats.loading import read_rules
from ksa.model.bins.stock import BALANCES
from ksa.notation.dates import ORDERS
from ksa.notation.doubts import Doubt, report
from ksa.reading.options import DECIMAL_MARKS, FORMATS, SKIP_OR_KEEP, ReadOptions
from ksa.rules.options import EMPTY_CELLS, TIE_BREAKS
from ksa.search.budget import MOST_DEFAULT_MEGABYTES

Command = TypeVar("Command", bound=Callable[..., Any])

instances = click.argument("sources", metavar="INSTANCE...", nargs=-1, required=True)
device = click.option(
    "--device", type=click.Choice(DEVICES), default="auto", help="auto uses a GPU if there is one."
)
seed = click.option(
    "--seed", type=int, default=0, metavar="N", help="The first seed.  [default: 0]"
)
workers = click.option(
    "--workers", type=int, metavar="N", help="CPU threads.  [default: all cores]"
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object a result.")
start = click.option(
    "--start", type=Path, metavar="FILE", help="A choice to begin from: --json output or positions."
)
time_limit = click.option(
    "--time-limit", type=float, metavar="SECONDS", help="Stop then, with the best so far."
)
memory_limit = click.option(
    "--memory-limit",
    type=float,
    metavar="MB",
    help=f"For the search.  [default: half the machine's, up to {MOST_DEFAULT_MEGABYTES}]",
)


def _the_last(_: click.Context, option: click.Parameter, values: tuple[str, ...]) -> str | None:
    if len(set(values)) > 1:
        problem = f"{option.opts[0]} is given {len(values)} times, and only the last counts"
        report([Doubt(f"{problem}, {values[-1]}", "give it once")])
    return values[-1] if values else None


def once(*names: str, **traits: Any) -> Callable[[Command], Command]:
    """Defines an option that warns if it is given several different values.

    By itself, click would take the last of them in silence.
    """
    return click.option(*names, multiple=True, callback=_the_last, **traits)


Option = Callable[[Any], Any]


def _column(role: str) -> Option:
    return once(f"--{role}-column", metavar="COLUMN", help="Its title or number.")


def _rules(examples: str) -> tuple[Option, ...]:
    return (
        click.option("--rule", "rules", multiple=True, metavar="TEXT",
                     help=f"Such as {examples}; repeatable"),
        click.option("--rules", "rule_files", multiple=True, type=Path, metavar="FILE",
                     help="One rule a line."),
        click.option("--conflicts-column", multiple=True, metavar="COLUMN",
                     help="It lists what each item excludes. Repeatable."),
    )  # fmt: skip


_FOR_A_CHOICE: tuple[Option, ...] = (
    once("--capacity", metavar="C", help="Give or override the capacity."),
    _column("profit"),
    *_rules("'Staff <= 12', 'count per Club <= 3' or 'A requires B'"),
    once("--maximize", metavar="AMOUNT", help="The objective: a column, a formula or count."),
    once("--minimize", metavar="AMOUNT", help="The same, where less is better."),
    once("--closest", metavar="SUM", help="The objective: to come near, say, 'Amount = 815.30'."),
    click.option("--then-maximize", multiple=True, metavar="AMOUNT",
                 help="Breaks ties, in the order given. Repeatable."),
    click.option("--then-minimize", multiple=True, metavar="AMOUNT",
                 help="The same, where less is better."),
    click.option("--requires-column", multiple=True, metavar="COLUMN",
                 help="It lists what each item needs. Repeatable."),
    once("--pairs", metavar="FILE", help="A table of what two items add together."),
    click.option("--unlimited", is_flag=True, help="Any number of copies of each item."),
    click.option("--knapsack", "knapsacks", multiple=True, metavar="C",
                 help="One of several knapsacks. Repeatable."),
    click.option("--no-caps", "caps", flag_value=False, default=True,
                 help="Leave out a Pabulib file's caps."),
)  # fmt: skip
_FOR_BINS: tuple[Option, ...] = (
    click.option("--bin", multiple=True, metavar="SIZE",
                 help="The size of each bin, such as 6000 or 8ft. Give one for each limit."),
    click.option("--bin-column", multiple=True, metavar="COLUMN",
                 help="With several --bin: the column that each one limits."),
    once("--bins", metavar="FILE", help="A table of stock: a name, sizes, Quantity and Cost."),
    click.option("--by", multiple=True, metavar="COLUMN",
                 help="A bin holds only one value of it, such as a material. Repeatable."),
    once("--kerf", metavar="SIZE", help="What each cut takes."),
    once("--trim", metavar="SIZE", help="What is lost once from each bin."),
    once("--keep", metavar="SIZE", help="Prefer offcuts that are at least this long."),
)  # fmt: skip
_FOR_GROUPS: tuple[Option, ...] = (
    once("--into", metavar="N", help="The number of groups."),
    click.option("--balance", type=click.Choice(BALANCES),
                 help="Lower the largest sum, raise the smallest, or narrow their spread."),
)  # fmt: skip
_FOR_SIZES = (
    _column("size"),
    *_rules("'count per bin <= 4', 'A apart from B' or 'A together with B'"),
)
_FOR_FILES: tuple[Option, ...] = (
    *map(_column, ("weight", "name", "quantity")),
    once("--instance", "name", metavar="NAME", help="Pick one instance of many."),
    click.option("--format", type=click.Choice(FORMATS), default="auto", metavar="FORMAT",
                 help=f"Force one of {', '.join(FORMATS[1:])}."),
    click.option("--no-header", "header", flag_value=False, default=True,
                 help="The table has no header."),
    click.option("--totals", type=click.Choice(SKIP_OR_KEEP), help="What to do with a totals row."),
    click.option("--empty", type=click.Choice(EMPTY_CELLS),
                 help="Read an empty number as 0, or leave its row out."),
    click.option("--hidden", type=click.Choice(SKIP_OR_KEEP),
                 help="What to do with a workbook's hidden rows."),
    click.option("--decimal", type=click.Choice(DECIMAL_MARKS), help="The file's decimal mark."),
    click.option("--dates", type=click.Choice(ORDERS), help="The order of day, month and year."),
    click.option("--delimiter", metavar="CHARACTER", help="What separates the cells."),
    click.option("--encoding", metavar="NAME", help="The file's encoding, such as cp1250."),
    once("--sheet", metavar="NAME", help="The workbook's sheet."),
)  # fmt: skip


class Reading(Explained):
    """Keeps the tie-breaking options of a command with `reading` in the order given.

    By itself, click forgets the order between two options.
    """

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        order = self.make_parser(ctx).parse_args(list(args))[2]
        rest = super().parse_args(ctx, args)
        texts = {name: iter(ctx.params.pop(name, None) or ()) for name in TIE_BREAKS}
        names = (option.name for option in order if option.name in texts)
        ctx.params["then"] = [(TIE_BREAKS[name], next(texts[name])) for name in names if name]
        return rest


def together(*options: Option) -> Callable[[Command], Command]:
    return lambda command: reduce(lambda own, option: option(own), reversed(options), command)


reading = together(*_FOR_A_CHOICE, *_FOR_FILES)
packing = together(*_FOR_BINS, *_FOR_SIZES, *_FOR_FILES)
splitting = together(*_FOR_GROUPS, *_FOR_SIZES, *_FOR_FILES)
reading_any = together(*_FOR_A_CHOICE, *_FOR_BINS, *_FOR_GROUPS, _column("size"), *_FOR_FILES)


def take_read_options(values: dict[str, Any], kind: type[ReadOptions] = ReadOptions) -> ReadOptions:
    """Removes the values that `reading` or its like added, and gives them as ReadOptions."""
    given = {field.name: values.pop(field.name) for field in fields(kind) if field.name in values}
    for path in values.pop("rule_files"):
        given["rules"] += tuple(read_rules(path))
    if given["delimiter"] in ("tab", r"\t"):
        given["delimiter"] = "\t"
    return kind(**given)
