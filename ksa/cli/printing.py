"""One result, for a reader or as JSON."""

import textwrap
from collections import Counter

import click

from ksa.formats.text import one_line
from ksa.instance import Instance
from ksa.model.checker import binds
from ksa.model.choices import counts_of
from ksa.model.decimals import plain
from ksa.result import Result, items_of
from ksa.table import Table

MOST_LISTED_ITEMS = 1000


def print_result(instance: Instance, result: Result, as_json: bool) -> None:
    """Raises KeyboardInterrupt afterwards if Ctrl-C ended the search."""
    click.echo(result.to_json() if as_json else describe(instance, result))
    stated = instance.source.stated_optimum
    if stated is not None and not result.profit <= stated <= result.bound:
        click.echo(
            f"ksa: warning: the file gives {plain(stated)} as the optimum of {result.instance}, "
            "which contradicts this result; check the file",
            err=True,
        )
    if result.stop == "interrupted":
        raise KeyboardInterrupt


def describe(instance: Instance, result: Result) -> str:
    table = instance.source.table
    verdict = "optimal (proven)" if result.status == "optimal" else "feasible (not proven optimal)"
    if result.stop != "finished":
        verdict += (
            ", interrupted" if result.stop == "interrupted" else f", stopped at the {result.stop}"
        )
    time = f"{result.seconds:.3g} s" if result.seconds < 100 else f"{result.seconds:.0f} s"
    if result.moves:
        time += f", {result.moves / result.seconds / 1e6:,.1f} million moves a second"
    if result.compile_seconds:
        time += f", after {result.compile_seconds:.2f} s to compile"
    lines = {
        "profit": plain(result.profit),
        **_limits(instance, result),
        "items": _items(result, table),
        "bound": f"{plain(result.bound)} (gap {100 * result.gap:.2g}%)",
        "device": f"{result.device.upper()}: {result.device_name}",
        "time": time,
    }
    if result.sheet is not None:
        lines["sheet"] = one_line(result.sheet)
    if result.columns is not None:
        used = (f"{role} from {title!r}" for role, title in result.columns.items())
        lines["columns"] = ", ".join(used)
    if result.chains:
        work = f"chains {result.chains}, moves {result.moves}"
        lines["run"] = f"method {result.method}, seed {result.seed}, {work}"
    if result.note:
        lines["note"] = result.note
    rows = (f"  {key:8}{value}".replace("\n", "\n" + " " * 10) for key, value in lines.items())
    return "\n".join([f"{one_line(result.instance)}: {verdict}", *rows]) + "\n"


def _limits(instance: Instance, result: Result) -> dict[str, str]:
    model = instance.model
    if model.is_plain:
        return {"weight": str(result.constraints[0])}
    counts, lines = counts_of(model, items_of(result)), []
    width = max((len(use.name) for use in result.constraints), default=0)
    for constraint, use in zip(model.constraints, result.constraints, strict=True):
        mark = " (binding)" * binds(model, constraint, use, counts)
        lines.append(f"{one_line(use.name):{width}}  {use}{mark}")
    return {"limits": "\n".join(lines)}


def _items(result: Result, table: Table | None) -> str:
    labels = list(map(str, result.items[:MOST_LISTED_ITEMS]))
    if result.names is not None and table is not None:
        uses = Counter(table.columns[table.roles["name"]])
        for index, name in enumerate(result.names[:MOST_LISTED_ITEMS]):
            place = f" ({table.line_word} {table.lines[result.items[index]]})"
            labels[index] = one_line(name + place * (not name or uses[name] > 1)).strip()
    if result.counts is not None:
        labels = [f"{count} x {label}" for label, count in zip(labels, result.counts, strict=False)]
    if result.names is None:
        text = textwrap.fill((" " if result.counts is None else ", ").join(labels), 88)
    else:
        text = "\n".join(labels)
    if (more := len(result.items) - len(labels)) > 0:
        text += f"\n... and {more:,} more; --json lists them all"
    return text or "none"
