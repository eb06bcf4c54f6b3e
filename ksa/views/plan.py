"""This view puts a plan for bins into the user's terms: its loads, its waste and what to buy."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, chain
from operator import attrgetter
from typing import NamedTuple

from ksa.instance import Instance
from ksa.model.arithmetic import added, added_up, negated, repeated
from ksa.model.bins.listing import Bin, copies_in_bin
from ksa.model.bins.plan import whole
from ksa.model.bins.stock import Bins
from ksa.model.decimals import Column, Number, column_of, in_full, total
from ksa.model.sizes import Counts
from ksa.result import Result
from ksa.views.labels import Labels
from ksa.views.numbers import in_percent


class Piece(NamedTuple):
    copies: int
    label: str  # empty for an item that has only its size
    size: str
    amounts: tuple[Number, ...]  # its size for each limit

    def __str__(self) -> str:
        text = f"{self.label} ({self.size})" if self.label else self.size
        text = text if self.label or not (", " in text or " / " in text) else f"({text})"
        return f"{self.copies:,} x {text}" if self.copies > 1 else text


class LoadView(NamedTuple):
    first: int  # the number of its first bin, from 1
    times: int
    kind: str | None
    pieces: list[Piece]
    used: str
    left: str | None
    is_kept: bool  # its offcut
    bin: Bin

    def title(self, word: str) -> str:
        if self.times == 1:
            return f"{word} {self.first:,}"
        return f"{word}s {self.first:,} to {self.first + self.times - 1:,} ({self.times:,} alike)"


class Purchase(NamedTuple):
    bins: int
    kind: str
    size: str
    price: Number | None  # of each
    amount: Number | None


class Waste(NamedTuple):
    """Tells what the bins in use hold of one limit beside their pieces."""

    title: str
    lost: Number  # and not kept
    in_cuts: Number  # the part of that which the kerf and the trim take
    kept: Number
    share: float  # of the bins


def aim_writer(instance: Instance) -> Callable[[Number], str]:
    bins = instance.model.bins
    assert bins is not None
    return (
        in_full if bins.aim in ("count", "cost") else instance.source.notation(bins.titles[0]).show
    )


class PlanView:
    def __init__(self, instance: Instance, result: Result) -> None:
        assert instance.model.bins is not None
        self.bins: Bins = instance.model.bins
        self._instance, self._loads = instance, result.bins or ()
        self._times = whole([load.times for load in self._loads])
        self._writers = [instance.source.notation(title).show for title in self.bins.titles]
        units = [instance.source.notation(title).unit for title in self.bins.titles]
        are_clear = [len(units) == 1 or (unit and units.count(unit) == 1) for unit in units]
        self.labels = [
            f"{t} " * (not own) for t, own in zip(self.bins.titles, are_clear, strict=True)
        ]
        self._is_numbered = self.bins.titles[0] == "weight 1"  # as lists and benchmark files are
        self._kinds = {kind.name: kind for kind in self.bins.kinds}
        self.count = int(self._times.sum())
        self.different = len(self._loads)

    @property
    def word(self) -> str:
        return "group" if self.bins.into else "bin"

    def sizes(self, numbers: Number | Sequence[Number]) -> str:
        """Writes a number for each limit. Several get their titles, unless their units tell."""
        if not isinstance(numbers, Sequence) or len(numbers) == 1:
            return self._writers[0](numbers[0] if isinstance(numbers, Sequence) else numbers)
        texts = (show(number) for show, number in zip(self._writers, numbers, strict=True))
        if self._is_numbered:
            return " / ".join(texts)
        return ", ".join(map(str.__add__, self.labels, texts))

    def loads(self, most: int | None = None) -> Iterator[LoadView]:
        loads, keep = self._loads[:most], self.bins.keep
        contents = list(map(copies_in_bin, loads))
        pieces = self._pieces(list(dict.fromkeys(chain.from_iterable(contents))))
        firsts = accumulate((load.times for load in loads), initial=1)
        for first, load, content in zip(firsts, loads, contents, strict=False):
            own = Counter[tuple[str, str, tuple[Number, ...]]]()
            for item, copies in content.items():
                amounts = tuple(column[item] for column in self.bins.sizes)
                own[(*pieces[item], amounts)] += copies
            listed = [Piece(copies, *piece) for piece, copies in own.items()]
            left = None if load.left is None else self.sizes(load.left)
            is_kept = keep is not None and 0 < _first(load) >= keep
            yield LoadView(
                first,
                load.times,
                self._name(load),
                listed,
                self.sizes(load.used),
                left,
                is_kept,
                load,
            )

    def _name(self, load: Bin) -> str | None:
        """Names a load's kind of bin, with its material unless that kind takes no other."""
        materials = self.bins.materials
        if materials is None or self._kinds[load.kind].material is not None or not len(load.items):
            return load.kind
        label = materials.labels[materials.of_items[load.items[0]]]
        return ", ".join(filter(None, (load.kind, label))) or None

    def _pieces(self, items: list[int]) -> dict[int, tuple[str, str]]:
        instance, table, columns = self._instance, self._instance.source.table, self.bins.sizes
        labels = Labels(instance).of(items) if instance.names else [""] * len(items)
        sizes = [self.sizes([column[item] for column in columns]) for item in items]
        if table and len(columns) == 1 and self.bins.titles[0] == table.titles.get("weight"):
            cells = map(table.column("weight").__getitem__, items)
            is_dressed = (re.search(r"[^\d.,]", cell) and " day" not in cell for cell in cells)
            written = zip(is_dressed, items, sizes, strict=True)
            sizes = [table.column("weight")[item] if own else size for own, item, size in written]
        return dict(zip(items, zip(labels, sizes, strict=True), strict=True))

    def losses(self) -> dict[str, str]:
        """Says what is wasted, with a line for each limit, and what is kept in offcuts."""
        lines, kept = [], ""
        for label, waste in zip(self.labels, self.waste(), strict=False):
            show = self._instance.source.notation(waste.title).show
            cuts = f", of which kerf and trim take {show(waste.in_cuts)}" * bool(waste.in_cuts)
            lines.append(f"{label}{show(waste.lost)} ({in_percent(waste.share)}){cuts}")
            if self.bins.keep is not None and not kept:
                kept = f"{show(waste.kept)} in offcuts of at least {show(self.bins.keep)}"
        return {"waste": "\n".join(lines), "keep": kept}

    def purchases(self) -> Iterator[Purchase]:
        costs = column_of([kind.cost for kind in self.bins.kinds], "the costs")
        uses: dict[str | None, Counter[str]] = {name: Counter() for name in self._kinds}
        for load in self._loads if self._kinds else ():
            uses[load.kind][self._name(load) or ""] += load.times
        for at, kind in enumerate(self.bins.kinds):
            price = kind.cost if self.bins.aim == "cost" else None
            for name, count in uses[kind.name].items():
                amount = price and costs.number(int(costs.scaled[at]) * count)
                yield Purchase(count, name, self.sizes(kind.capacities), price, amount)

    def _uses(self) -> Counts:
        """Gives the number of bins of each kind."""
        numbers = {kind.name: number for number, kind in enumerate(self.bins.kinds)}
        if not numbers:
            return self._times[:0]
        return added_up(
            self._times, whole([numbers[load.kind] for load in self._loads]), len(numbers)
        )

    def _column(self, field: str, limit: int) -> Column:
        values = map(attrgetter(field), self._loads)
        return column_of(
            [own[limit] for own in values] if self.bins.sizes[1:] else list(values), field
        )

    def waste(self) -> Iterator[Waste]:
        bins, times = self.bins, self._times

        def summed(column: Column, counts: Counts) -> Column:
            return repeated(column.number(total(column.scaled, counts)), 1)

        for limit, title in enumerate(bins.titles if bins.into is None else ()):
            capacities = column_of([kind.capacities[limit] for kind in bins.kinds], "the bins")
            stock, lefts = summed(capacities, self._uses()), self._column("left", limit)
            used, left = summed(self._column("used", limit), times), summed(lefts, times)
            kept: Number = 0
            if limit == 0 and bins.keep is not None:
                kept = summed(lefts, times * (lefts.scaled >= lefts.ceiling(bins.keep)))[0]
            lost = added([stock, negated(used), negated(repeated(kept, 1))])[0]
            in_cuts = added([stock, negated(used), negated(left)])[0]
            yield Waste(title, lost, in_cuts, kept, float(lost) / float(stock[0] or 1))


def _first(load: Bin) -> Number:
    return (load.left[0] if isinstance(load.left, tuple) else load.left) or 0
