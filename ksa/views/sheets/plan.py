"""This module writes a plan as a table that gives each row's bin, in CSV or in a workbook."""

from collections.abc import Iterator
from itertools import compress

from ksa.formats.sheets import LONGEST_CELL, csv_like, workbook
from ksa.instance import Instance
from ksa.model.bins.listing import copies_in_bin
from ksa.model.decimals import Number, in_full
from ksa.result import Result
from ksa.table import Percentage, Typed
from ksa.views.plan import PlanView, aim_writer
from ksa.views.sheets.chosen import ItemRows

MOST_REPEATED_ROWS = 100_000  # beyond which equal bins share their rows


def plan_csv(instance: Instance, result: Result) -> str:
    return csv_like(instance.source.table, _pieces(instance, result))


def plan_xlsx(instance: Instance, result: Result) -> bytes:
    view = PlanView(instance, result)
    further = {"Groups" if view.bins.into else "Bins": _loads(view)}
    further["Summary"] = _summary(view, instance, result)
    return workbook(instance.source.table, "Pieces", _pieces(instance, result), further)


def _pieces(instance: Instance, result: Result) -> Iterator[list[str]]:
    bins = instance.model.bins
    assert bins is not None
    items, loads, first = ItemRows(instance), result.bins or (), 1
    contents = list(map(copies_in_bin, loads))
    repeats = sum((load.times - 1) * len(own) for load, own in zip(loads, contents, strict=True))
    is_folded = repeats > MOST_REPEATED_ROWS
    titles = "group" if bins.into else "bin", "bins alike", "kind", "quantity"
    has_copies = instance.model.copies is not None and items.quantity is None
    is_added = True, is_folded, bins.aim in ("cost", "size"), has_copies
    yield [*items.titles, *compress(titles, is_added)]
    for load, content in zip(loads, contents, strict=True):
        for number in range(first, first + (1 if is_folded else load.times)):
            for item, copies in content.items():
                added = Typed(number), Typed(load.times), load.kind or "", Typed(copies)
                cells = items.cells(item)
                if items.quantity is not None:  # so that the column still adds up to all pieces
                    cells[items.quantity] = Typed(copies)
                yield [*cells, *compress(added, is_added)]
        first += load.times


def _loads(view: PlanView) -> Iterator[list[str]]:
    has_kinds = view.bins.aim in ("cost", "size") or view.bins.materials is not None
    is_shown = [True] * 3 + [has_kinds, True, not view.bins.into]
    is_shown.append(view.bins.keep is not None)
    titles = "Pieces", f"First {view.word}", "Times", "Kind", "Used", "Left", "Keep the offcut"
    yield list(compress(titles, is_shown))
    for first, times, kind, pieces, used, left, is_kept, _ in view.loads():
        listed = "; ".join(
            f"{n} x {label} ({size})" if label else f"{n} x {size}" for n, label, size, _ in pieces
        )
        cells = listed[:LONGEST_CELL], Typed(first), Typed(times), kind or "", used, left or ""
        yield list(compress((*cells, "yes" * is_kept), is_shown))


def _summary(view: PlanView, instance: Instance, result: Result) -> Iterator[list[str]]:
    def cell(number: Number | None) -> str:
        return "" if number is None else Typed(in_full(number))

    show = aim_writer(instance)
    values = (cell(own) if show is in_full else show(own) for own in (result.profit, result.bound))
    yield from map(list, zip((view.bins.aim.capitalize(), "Bound"), values, strict=True))
    yield ["Status", result.status]
    for waste in view.waste():
        lost = instance.source.notation(waste.title).show(waste.lost)
        yield [f"Waste of {waste.title}", lost, Percentage(f"{waste.share:.6f}")]
    for text in instance.model.bin_rule_words:
        yield [text, "holds"]
    if not view.bins.into:
        yield from ([], ["Stock", "Count", "Size", "Price", "Amount"])
        for count, kind, size, price, amount in view.purchases():
            yield [kind or "bin", Typed(count), size, cell(price), cell(amount)]
