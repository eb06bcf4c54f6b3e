"""This module prints one result, for a reader or as JSON."""

import textwrap
from collections.abc import Callable, Sequence
from itertools import compress
from operator import attrgetter

import click

from ksa.cli.progress import in_percent
from ksa.formats.benchmarks.builtin import is_built_in
from ksa.formats.text import one_line
from ksa.instance import Instance
from ksa.model.decimals import Number, in_full
from ksa.model.rules.protocol import Use
from ksa.model.showing import shown_rules
from ksa.result import Load, Result, counts_in, relative_gap
from ksa.views.labels import labels_of, writer_for

MOST_LISTED_ITEMS = 1000
MOST_LISTED_GROUPS = 6
MOST_LISTED_PAIRS = 20
MATCHES = {
    "the only one": "this is the only one: no other choice makes up the sum and keeps the rules",
    "one of several": "one of several: another choice matches too; --top 5 lists the best five",
    "not checked": "it was not checked whether another choice matches too; --top 2 finds out",
}


def print_result(
    instance: Instance, result: Result, as_json: bool, optimum: Number | None = None
) -> None:
    """Prints the result, and then raises KeyboardInterrupt if Ctrl-C ended the search."""
    click.echo(result.to_json() if as_json else describe(instance, result, optimum))
    stated = instance.source.stated_optimum
    if stated is not None and not result.profit <= stated <= result.bound:
        click.echo(
            f"ksa: warning: the file gives {in_full(stated)} as the optimum of {result.instance}, "
            "which contradicts this result; check the file",
            err=True,
        )
    if result.stop == "interrupted":
        raise KeyboardInterrupt


def describe(instance: Instance, result: Result, optimum: Number | None = None) -> str:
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
    answer, show = _choice, _profit_writer(instance)
    if instance.model.bins:
        from ksa.cli.placing.printing import plan_lines
        from ksa.views.plan import aim_writer

        answer, show = plan_lines, aim_writer(instance)
    lines = {
        **answer(instance, result),
        **({"optimum": _against(result, optimum)} if optimum is not None else {}),
        "bound": f"{show(result.bound)} (gap {in_percent(result.gap)})",
        "device": f"{result.device.upper()}: {result.device_name}",
        "time": time,
    }
    if result.engine and not instance.model.is_textbook:
        lines["engine"] = result.engine
    if result.sheet is not None:
        lines["sheet"] = one_line(result.sheet)
    if result.columns:
        roles = {"weight": "size"} if instance.model.bins else {}
        used = (f"{roles.get(role, role)} from {title!r}" for role, title in result.columns.items())
        lines["columns"] = ", ".join(used)
    if result.chains:
        work = f"chains {result.chains}, moves {result.moves}"
        lines["run"] = f"method {result.method}, seed {result.seed}, {work}"
    if result.note:
        lines["note"] = result.note
    rows = (f"  {key:8}{value}".replace("\n", "\n" + " " * 10) for key, value in lines.items())
    title = one_line(result.instance) + (f", rank {result.rank}" if result.rank else "")
    return "\n".join([f"{title}: {verdict}", *rows]) + "\n"


def _choice(instance: Instance, result: Result) -> dict[str, str]:
    return {
        **_goals(instance, result),
        **_limits(instance, result),
        **({"slots": _slots(instance, result)} if result.slots else {}),
        **({"items": _contents(instance, result)} if result.knapsacks or not result.slots else {}),
        **({"pairs": _pairs(instance, result)} if instance.model.pairs else {}),
        **({"match": MATCHES[result.match]} if result.match else {}),
    }


def _profit_writer(instance: Instance) -> Callable[[Number], str]:
    return writer_for(instance, _title_of("profit", instance))


def _title_of(role: str, instance: Instance) -> str:
    return instance.source.table.titles.get(role, "") if instance.source.table else ""


def _against(result: Result, optimum: Number) -> str:
    if result.profit == optimum:
        return f"{in_full(optimum)} (known), which this run has reached"
    gap = in_percent(relative_gap(result.profit, optimum))
    return f"{in_full(optimum)} (known), which this run misses by {gap}"


def _goals(instance: Instance, result: Result) -> dict[str, str]:
    lines = {
        "total" if instance.model.minimizes else "profit": _profit_writer(instance)(result.profit)
    }
    if result.reached is not None and instance.target is not None:
        sums = f"{in_full(result.reached)} for {in_full(instance.target)}"
        lines = {"off by": f"{in_full(result.profit)} ({sums})"}
    if result.then:
        values = zip(instance.model.then, result.then, strict=True)
        lines["then"] = _aligned([(goal.name, in_full(value)) for goal, value in values])
    return lines


def _aligned(rows: Sequence[tuple[str, str]]) -> str:
    width = max(len(name) for name, _ in rows)
    return "\n".join(one_line(f"{name:{width}}  {text}") for name, text in rows)


def _slots(instance: Instance, result: Result) -> str:
    slots = result.slots or ()
    labels = labels_of(instance, [slot.item for slot in slots])
    return _aligned([(slot.slot, label) for slot, label in zip(slots, labels, strict=True)])


def _limits(instance: Instance, result: Result) -> dict[str, str]:
    model = instance.model
    if model.is_textbook:
        use = result.constraints[0]
        return {"weight": use.words(writer_for(instance, use.name))}
    rows: list[tuple[str, str]] = []
    for name, uses, binds in shown_rules(model, counts_in(result, len(model))):
        if len(uses) > MOST_LISTED_GROUPS:
            labels = [use.name.removeprefix(f"{name}: ") for use in uses]
            rows.append((name, _folded(uses, binds, labels)))
        else:
            marked = zip(uses, binds, strict=True)
            show = writer_for(instance, name)
            rows += [(use.name, use.words(show) + " (binding)" * mark) for use, mark in marked]
            rows += [(name, "holds")] * (not uses)
    rows += [(text, "holds") for text in dict.fromkeys(rule.rule for rule in model.bin_rules)]
    if (more := len(rows) - MOST_LISTED_ITEMS) > 0:
        rows[MOST_LISTED_ITEMS:] = [("...", f"and {more:,} more; --json lists them all")]
    return {"limits": _aligned(rows)} if rows else {}


def _folded(uses: Sequence[Use], binds: Sequence[bool], labels: Sequence[str]) -> str:
    least, most = min(uses, key=attrgetter("used")), max(uses, key=attrgetter("used"))
    text = f"{in_full(least.used)} to " * (least.used != most.used) + str(most)
    text = (
        f"{text if len({use.limit for use in uses}) == 1 else 'holds'}, over {len(uses):,} values"
    )
    bound = list(compress(labels, binds))
    if not bound or len(bound) == len(labels):
        return text + " (all binding)" * bool(bound)
    named = ", ".join(bound) if len(bound) <= MOST_LISTED_GROUPS else f"{len(bound):,} of them"
    return f"{text} (binding: {named})"


def _pairs(instance: Instance, result: Result) -> str:
    pairs, number = instance.model.pairs, instance.model.objective.number
    assert pairs
    (chosen,) = pairs.are_chosen(counts_in(result, len(instance))).nonzero()
    lines = [
        f"{in_full(result.pair_profit or 0)} in all, from {len(chosen):,} of {len(pairs.first):,}"
    ]
    for at in chosen.tolist() if len(chosen) <= MOST_LISTED_PAIRS else ():
        a, b = labels_of(instance, [side[at] for side in pairs[:2]])
        lines.append(one_line(f"{a} with {b} adds {in_full(number(pairs.amounts[at]))}"))
    return "\n".join(lines)


def _contents(instance: Instance, result: Result) -> str:
    if result.knapsacks is None:
        return _items(instance, result)
    show = writer_for(instance, _title_of("weight", instance))
    return "\n".join(
        f"knapsack {number}: {show(load.weight)} of {show(load.capacity)}\n"
        + textwrap.indent(_items(instance, load), "  ")
        for number, load in enumerate(result.knapsacks, start=1)
    )


def _items(instance: Instance, choice: Result | Load) -> str:
    labels = labels_of(instance, choice.items[:MOST_LISTED_ITEMS])
    if choice.counts is not None:
        labels = [f"{count} x {label}" for label, count in zip(labels, choice.counts, strict=False)]
    if instance.names is None and instance.source.table is None:
        text = textwrap.fill((" " if choice.counts is None else ", ").join(labels), 88)
        text += "\n(positions, counted from 0)" * (
            bool(labels) and not is_built_in(instance.source.path)
        )
    else:
        text = "\n".join(labels)
    if (more := len(choice.items) - len(labels)) > 0:
        text += f"\n... and {more:,} more; --json lists them all"
    return text or "none"
