"""A command's help shows examples first, and then its options in groups by their purpose."""

from collections.abc import Sequence
from typing import Any

import click

_PURPOSES = {
    "The question": "vary from to steps item",
    "The campaign": "solver seeds jobs reference-time scheduler",
    "The annealer": "method chains blocks sequential runs moves",
    "The paper's schedule": "start-temperature end-temperature alpha moves-per-temperature",
    "The bins": "bin bin-column bins by kerf trim keep",
    "The groups": "into balance",
    "The goal": "maximize minimize closest then-maximize then-minimize pairs",
    "Limits and rules": "capacity knapsack rule rules requires-column conflicts-column unlimited "
    "no-caps",
    "Lists of choices": "top differ exposure",
    "The search": "time-limit memory-limit workers threads device seed start",
    "The answer": "output out json",
    "The table's columns": "size-column profit-column weight-column name-column quantity-column",
    "How the file is read": "instance format sheet no-header totals empty hidden decimal dates "
    "delimiter encoding",
}
_HEADINGS = {f"--{flag}": heading for heading, flags in _PURPOSES.items() for flag in flags.split()}
FEW_OPTIONS, OTHERS = 10, "Other options"


class Explained(click.Command):
    """Takes `examples`, which are whole command lines."""

    def __init__(self, *arguments: Any, examples: Sequence[str] = (), **traits: Any) -> None:
        super().__init__(*arguments, **traits)
        self.examples = examples

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta["words"] = ["ksa", ctx.info_name, *args]  # for a report to repeat
        return super().parse_args(ctx, args)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Examples"):
            for example in self.examples:
                formatter.write(f"{'':{formatter.current_indent}}{example}\n")  # never wrapped
        groups: dict[str, list[tuple[str, str]]] = {own: [] for own in (*_PURPOSES, OTHERS)}
        for option in self.get_params(ctx):
            if isinstance(option, click.Option) and (record := option.get_help_record(ctx)):
                groups[_HEADINGS.get(option.opts[0], OTHERS)].append(record)
        if sum(map(len, groups.values())) <= FEW_OPTIONS:
            super().format_options(ctx, formatter)
            return
        for heading, records in groups.items():
            if records:
                with formatter.section(heading):
                    formatter.write_dl(records)
