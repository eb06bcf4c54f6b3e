"""This module defines the command `ksa frontier`."""

from functools import partial
from pathlib import Path
from typing import Any

import click

from ksa.calls.frontier import frontier_of
from ksa.calls.solve import budget_of
from ksa.cli import options
from ksa.cli.choosing import instances_to_choose_from
from ksa.cli.outputs import HINT, check_the_output, output_option, report, write_output
from ksa.cli.printing import warn
from ksa.cli.progress import progress_bar
from ksa.views.frontier import FrontierView
from ksa.views.sheets.questions import frontier_csv, frontier_xlsx
from ksa.views.text.questions import describe_frontier
from ksa.views.text.screen import Screen

EXAMPLES = (
    "ksa frontier projects.csv --vary Cost",
    "ksa frontier projects.csv --capacity 1300 --from 1000 --to 1600",
    'ksa frontier projects.csv --vary Cost --rule "Staff <= 10" --steps 20 --output budgets.html',
)


@click.command(cls=options.Reading, examples=EXAMPLES)
@options.instances
@options.once("--vary", metavar="AMOUNT", help="The budget's column.  [default: the one limited]")
@options.once("--from", "lowest", metavar="BUDGET", help="The least budget to look at.")
@options.once("--to", "highest", metavar="BUDGET", help="The largest.")
@click.option("--steps", type=int, metavar="N", help="Take only N evenly spaced budgets.")
@options.time_limit
@options.memory_limit
@options.workers
@output_option("every step")
@options.as_json
@options.reading
def command(
    sources: tuple[str, ...],
    lowest: str | None,
    highest: str | None,
    steps: int | None,
    time_limit: float | None,
    memory_limit: float | None,
    workers: int | None,
    output: Path | None,
    as_json: bool,
    **values: Any,
) -> None:
    """Show what each budget would buy.

    It lists every efficient choice, cheapest first: no other choice is better for the same budget,
    or as good for less.
    """
    instances = instances_to_choose_from(sources, values)
    if output:
        check_the_output(output, instances)
    for instance in instances:
        budget = budget_of(time_limit, memory_limit, workers)
        with progress_bar(instance.name, "" if time_limit else HINT) as bar:
            frontier = frontier_of(instance, None, (lowest, highest), steps, budget, bar.watch)
        view = FrontierView(frontier)
        try:
            if as_json:
                for step in frontier:
                    click.echo(step.to_json())
            else:
                click.echo(describe_frontier(view, Screen.of_standard_output()))
            warn(frontier.shortfall)
        finally:
            if output:
                write_output(
                    output,
                    csv=partial(frontier_csv, view),
                    xlsx=partial(frontier_xlsx, view),
                    html=partial(report, instance, [], frontier=view),
                )
        if frontier.stop == "interrupted":
            raise KeyboardInterrupt
