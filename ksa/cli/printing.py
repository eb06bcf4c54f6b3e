"""This module prints one result, for a reader or as JSON."""

import click

from ksa.instance import Instance
from ksa.model.decimals import Number, in_full
from ksa.result import Result
from ksa.views.text.answer import describe
from ksa.views.text.screen import Screen


def print_result(
    instance: Instance, result: Result, as_json: bool, optimum: Number | None = None
) -> None:
    """Prints the result, and then raises KeyboardInterrupt if Ctrl-C ended the search."""
    screen = Screen.of_standard_output()
    click.echo(result.to_json() if as_json else describe(instance, result, screen, optimum))
    stated = instance.source.stated_optimum
    if stated is not None and not result.profit <= stated <= result.bound:
        warn(
            f"the file gives {in_full(stated)} as the optimum of {result.instance}, "
            "which contradicts this result; check the file"
        )
    if result.stop == "interrupted":
        raise KeyboardInterrupt


def warn(message: str | None) -> None:
    if message:
        click.echo(f"ksa: warning: {message}", err=True)
