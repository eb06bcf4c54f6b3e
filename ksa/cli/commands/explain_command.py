"""This module defines the command `ksa explain`."""

from functools import partial
from pathlib import Path
from typing import Any

import click

from ksa.calls.explain import explanation_of
from ksa.calls.solve import budget_of
from ksa.cli import options
from ksa.cli.choosing import instances_to_choose_from
from ksa.cli.outputs import HINT, check_the_output, output_option, report, write_output
from ksa.cli.printing import warn
from ksa.cli.progress import progress_bar
from ksa.formats.start_file import read_start
from ksa.views.explanation import ExplanationView
from ksa.views.sheets.questions import explanation_csv, explanation_xlsx
from ksa.views.text.questions import describe_explanation
from ksa.views.text.screen import Screen

EXAMPLES = (
    "ksa explain projects.csv --capacity 1300",
    'ksa explain projects.csv --capacity 1300 --item "Web shop"',
    'ksa explain projects.csv --capacity 1300 --rule "Staff <= 10" --output why.html',
)


@click.command(cls=options.Reading, examples=EXAMPLES)
@options.instances
@click.option("--item", multiple=True, metavar="NAME", help="Ask only about it. Repeatable.")
@options.time_limit
@options.memory_limit
@options.workers
@output_option("every figure")
@options.start
@options.as_json
@options.reading
def command(
    sources: tuple[str, ...],
    item: tuple[str, ...],
    time_limit: float | None,
    memory_limit: float | None,
    workers: int | None,
    output: Path | None,
    start: Path | None,
    as_json: bool,
    **values: Any,
) -> None:
    """Show why each item is in or out, and what each rule costs.

    It finds the best choice, and then the best one with each item decided the other way, and with
    each rule dropped.
    """
    instances = instances_to_choose_from(sources, values)
    first = read_start(start) if start else None
    if output:
        check_the_output(output, instances)
    for instance in instances:
        budget = budget_of(time_limit, memory_limit, workers)
        with progress_bar(instance.name, "" if time_limit else HINT) as bar:
            found = explanation_of(instance, item, budget, first, bar.watch)
        view, in_full = ExplanationView(instance, found), ExplanationView(instance, found, None)
        try:
            screen = Screen.of_standard_output()
            shown = in_full if item else view
            click.echo(found.to_json() if as_json else describe_explanation(shown, screen))
            warn(found.shortfall)
        finally:
            if output:
                write_output(
                    output,
                    csv=partial(explanation_csv, in_full),
                    xlsx=partial(explanation_xlsx, in_full),
                    html=partial(report, instance, [found], explanation=view),
                )
        if found.stop == "interrupted":
            raise KeyboardInterrupt
