"""This module defines the command `ksa solve`."""

from functools import partial
from pathlib import Path
from typing import Any

import click

from ksa.analysis.lists.wishes import wishes_of
from ksa.calls.solve import budget_of, exact_search, only_result
from ksa.calls.solve_top import ranked
from ksa.cli import options
from ksa.cli.choosing import instances_to_choose_from
from ksa.cli.outputs import HINT, check_the_output, output_option, report, write_output
from ksa.cli.printing import print_result
from ksa.cli.progress import progress_bar
from ksa.errors import InputError
from ksa.views.sheets.chosen import chosen_csv, chosen_xlsx

EXAMPLES = (
    "ksa solve projects.csv --capacity 1300",
    'ksa solve projects.csv --maximize Value --rule "Cost <= 1300" --rule "Staff <= 10"',
    'ksa solve invoices.csv --closest "Amount = 815.30" --output matched.xlsx',
)


@click.command(cls=options.Reading, examples=EXAMPLES)
@options.instances
@options.time_limit
@options.memory_limit
@options.workers
@output_option("the chosen rows")
@options.start
@click.option("--top", type=int, metavar="K", help="The K best distinct choices, best first.")
@click.option(
    "--differ", type=int, metavar="N", help="With --top: N items that each earlier one lacks."
)
@click.option(
    "--exposure", metavar="SHARE", help="With --top: no item in more than, say, 60% of them."
)
@options.as_json
@options.reading
def command(
    sources: tuple[str, ...],
    time_limit: float | None,
    memory_limit: float | None,
    workers: int | None,
    output: Path | None,
    start: Path | None,
    top: int | None,
    differ: int | None,
    exposure: str | None,
    as_json: bool,
    **values: Any,
) -> None:
    """Find the best choice of items, and prove it."""
    if top is None and (differ, exposure) != (None, None):
        raise InputError("--differ and --exposure are for a list of choices; give --top too")
    wishes = None if top is None else wishes_of(top, differ, exposure)
    instances = instances_to_choose_from(sources, values)
    first = None
    if start:
        from ksa.formats.start_file import read_start

        first = read_start(start)
    if output:
        check_the_output(output, instances)
    for instance in instances:
        budget = budget_of(time_limit, memory_limit, workers)
        with progress_bar(instance.name, "" if time_limit else HINT) as bar:
            if wishes is None:
                search = exact_search(instance, budget, first, watcher=bar.watch)
                results = [only_result(instance, search)]
            else:
                results = ranked(instance, wishes, budget, first, watcher=bar.watch)
        try:
            for result in results:
                print_result(instance, result, as_json)
            if budget.stop == "interrupted":  # between two ranks
                raise KeyboardInterrupt
        finally:
            if output:
                write_output(
                    output,
                    csv=partial(chosen_csv, instance, results),
                    xlsx=partial(chosen_xlsx, instance, results),
                    html=partial(report, instance, results),
                )
