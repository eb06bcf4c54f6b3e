"""This module lays out a plan for bins, or an even split, for the terminal."""

from collections.abc import Iterator

from ksa.formats.text import one_line
from ksa.instance import Instance
from ksa.model.decimals import in_full
from ksa.result import Result
from ksa.views.plan import LoadView, PlanView, Purchase, aim_writer
from ksa.views.text.screen import Screen, wrapped

MOST_LISTED_LOADS, MOST_LISTED_PIECES, WIDTH, MARGIN = 200, 100, 84, 12
_AIMS = {
    "cost": "cost",
    "size": "stock",
    "largest": "largest",
    "smallest": "least",
    "spread": "spread",
}
_KEEPS_TOGETHER = "\xa0"


def plan_notes(instance: Instance, result: Result, screen: Screen) -> dict[str, str]:
    view = PlanView(instance, result)
    bins, purchases = view.bins, list(view.purchases())
    lines = {_AIMS[bins.aim]: aim_writer(instance)(result.profit)} if bins.aim in _AIMS else {}
    if bins.into:
        empty = bins.into - view.count
        lines["groups"] = f"{bins.into:,}" + f", of which {empty:,} stay empty" * (empty > 0)
    elif bins.aim == "count":
        lines["bins"] = f"{view.count:,} of {view.sizes(bins.kinds[0].capacities)}"
        lines["buy"] = "\n".join(map(_purchase, purchases)) if bins.materials else ""
    else:
        lines["bins"] = f"{view.count:,}"
        lines["buy"] = "\n".join(_purchase(one) for one in purchases if one.price != 0)
        lines["own"] = "\n".join(_purchase(one) for one in purchases if one.price == 0)
    lines["plan"] = "\n".join(_loads(view, min(WIDTH, screen.width - MARGIN)))
    lines |= view.losses()
    rules = instance.model.bin_rule_words
    lines["rules"] = "\n".join(one_line(f"{text}  holds") for text in rules)
    return {key: text for key, text in lines.items() if text}


def _purchase(one: Purchase) -> str:
    text = one_line(f"{one.bins:,} x {one.kind}") + f" ({one.size})" * (one.kind != one.size)
    if one.price and one.amount:
        text += f" at {in_full(one.price)} = {in_full(one.amount)}"
    return text


def _loads(view: PlanView, width: int) -> Iterator[str]:
    for load in view.loads(MOST_LISTED_LOADS):
        yield _heading(load, view.word)
        pieces = [one_line(str(piece)) for piece in load.pieces[:MOST_LISTED_PIECES]]
        pieces += [f"and {len(load.pieces) - len(pieces):,} more"] * (
            len(load.pieces) > len(pieces)
        )
        text = ", ".join(piece.replace(" ", _KEEPS_TOGETHER) for piece in pieces)
        lines = wrapped(text, width)
        yield from (f"  {line.replace(_KEEPS_TOGETHER, ' ')}" for line in lines)
    if (more := view.different - MOST_LISTED_LOADS) > 0:
        yield f"... and {more:,} more loads; --output writes them all"


def _heading(load: LoadView, word: str) -> str:
    numbers = load.title(word)
    kind = f", {one_line(load.kind)}" if load.kind else ""
    if load.left is None:
        return f"{numbers}: {load.used}"
    return f"{numbers}{kind}: used {load.used}; left {load.left}" + " (keep)" * load.is_kept
