"""This module lays out a plan for bins, or an even split, for the terminal."""

import textwrap
from collections.abc import Iterator

from ksa.cli.progress import in_percent
from ksa.formats.text import one_line
from ksa.instance import Instance
from ksa.model.decimals import in_full
from ksa.result import Result
from ksa.views.plan import LoadView, Piece, PlanView, Purchase, aim_writer

MOST_LISTED_LOADS, MOST_LISTED_PIECES, WIDTH = 200, 100, 84
_AIMS = {
    "cost": "cost",
    "size": "stock",
    "largest": "largest",
    "smallest": "least",
    "spread": "spread",
}
_KEEPS_TOGETHER = "\xa0"


def plan_lines(instance: Instance, result: Result) -> dict[str, str]:
    view = PlanView(instance, result)
    bins, purchases = view.bins, list(view.purchases())
    lines = {_AIMS[bins.aim]: aim_writer(instance)(result.profit)} if bins.aim in _AIMS else {}
    if bins.into:
        empty = bins.into - view.count
        lines["groups"] = f"{bins.into:,}" + f", of which {empty:,} stay empty" * (empty > 0)
    elif bins.aim == "count":
        lines["bins"] = f"{view.count:,} of {view.sizes(bins.kinds[0].capacities)}"
    else:
        lines["bins"] = f"{view.count:,}"
        lines["buy"] = "\n".join(_purchase(one) for one in purchases if one.price != 0)
        lines["own"] = "\n".join(_purchase(one) for one in purchases if one.price == 0)
    lines["plan"] = "\n".join(_loads(view))
    lines |= _waste(view, instance)
    rules = dict.fromkeys(rule.rule for rule in instance.model.bin_rules)
    lines["rules"] = "\n".join(one_line(f"{text}  holds") for text in rules)
    return {key: text for key, text in lines.items() if text}


def _purchase(one: Purchase) -> str:
    text = one_line(f"{one.bins:,} x {one.kind}") + f" ({one.size})" * (one.kind != one.size)
    if one.price and one.amount:
        text += f" at {in_full(one.price)} = {in_full(one.amount)}"
    return text


def _loads(view: PlanView) -> Iterator[str]:
    for load in view.loads(MOST_LISTED_LOADS):
        yield _heading(load, "group" if view.bins.into else "bin")
        pieces = [_piece(piece) for piece in load.pieces[:MOST_LISTED_PIECES]]
        pieces += [f"and {len(load.pieces) - len(pieces):,} more"] * (
            len(load.pieces) > len(pieces)
        )
        text = ", ".join(piece.replace(" ", _KEEPS_TOGETHER) for piece in pieces)
        lines = textwrap.wrap(text, WIDTH, break_long_words=False, break_on_hyphens=False)
        yield from (f"  {line.replace(_KEEPS_TOGETHER, ' ')}" for line in lines)
    if (more := view.different - MOST_LISTED_LOADS) > 0:
        yield f"... and {more:,} more loads; --output writes them all"


def _heading(load: LoadView, word: str) -> str:
    numbers = f"{word} {load.first:,}"
    if load.times > 1:
        last = load.first + load.times - 1
        numbers = f"{word}s {load.first:,} to {last:,} ({load.times:,} alike)"
    kind = f", {one_line(load.kind)}" if load.kind else ""
    if load.left is None:
        return f"{numbers}: {load.used}"
    return f"{numbers}{kind}: used {load.used}; left {load.left}" + " (keep)" * load.is_kept


def _piece(piece: Piece) -> str:
    text = f"{piece.label} ({piece.size})" if piece.label else piece.size
    text = text if piece.label or not (", " in text or " / " in text) else f"({text})"
    return one_line(f"{piece.copies:,} x {text}" if piece.copies > 1 else text)


def _waste(view: PlanView, instance: Instance) -> dict[str, str]:
    lines, kept = [], ""
    for label, waste in zip(view.labels, view.waste(), strict=False):
        show = instance.source.notation(waste.title).show
        text = label + show(waste.lost)
        cuts = f", of which kerf and trim take {show(waste.in_cuts)}" * bool(waste.in_cuts)
        lines.append(f"{text} ({in_percent(waste.share)}){cuts}")
        if view.bins.keep is not None and not kept:
            kept = f"{show(waste.kept)} in offcuts of at least {show(view.bins.keep)}"
    return {"waste": "\n".join(lines), "keep": kept}
