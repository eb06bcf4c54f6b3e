"""This module runs `ksa pack` and `ksa split`, which differ only in their options."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import click

from ksa.calls.solve import budget_of, exact_search, only_result
from ksa.cli import options
from ksa.cli.outputs import HINT, check_the_output, output_option, report, write_output
from ksa.cli.printing import print_result
from ksa.cli.progress import progress_bar
from ksa.formats import load_many
from ksa.formats.start_file import read_start
from ksa.reading.options import ReadOptions
from ksa.views.sheets.plan import plan_csv, plan_xlsx

shared_options: Callable[[Any], Any] = options.together(
    options.time_limit,
    options.memory_limit,
    options.workers,
    output_option("the plan"),
    click.option("--start", type=Path, metavar="FILE", help="A plan from --json to begin from."),
    options.as_json,
)


def place(kind: type[ReadOptions], values: dict[str, Any]) -> None:
    instances = load_many(values["sources"], options.take_read_options(values, kind))
    start = read_start(values["start"]) if values["start"] else None
    if output := values["output"]:
        check_the_output(output, instances)
    for instance in instances:
        budget = budget_of(values["time_limit"], values["memory_limit"], values["workers"])
        with progress_bar(instance.name, "" if budget.is_timed else HINT, "best") as bar:
            result = only_result(instance, exact_search(instance, budget, start, None, bar.watch))
        try:
            print_result(instance, result, values["as_json"])
        finally:
            if output:
                write_output(
                    output,
                    csv=partial(plan_csv, instance, result),
                    xlsx=partial(plan_xlsx, instance, result),
                    html=partial(report, instance, [result]),
                )
