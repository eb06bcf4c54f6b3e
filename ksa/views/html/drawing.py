"""This module draws each bin of a plan as a bar of its pieces, all to one scale."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from ksa.instance import Instance
from ksa.model.decimals import Number, in_full
from ksa.result import Result
from ksa.views.grid import Grid, Heading
from ksa.views.labels import counted
from ksa.views.plan import LoadView, Piece, PlanView, aim_writer

MOST_DRAWN_LOADS, MOST_DRAWN_PIECES, HUES = 200, 60, 8
_AIMS = {
    "count": ("Bins", "the fewest bins"),
    "cost": ("Cost of the stock", "the cheapest stock"),
    "size": ("Stock used", "the least stock"),
    "largest": ("Largest group", "the smallest possible largest group"),
    "smallest": ("Smallest group", "the largest possible smallest group"),
    "spread": ("Spread", "the least difference between the groups"),
}


class Segment(NamedTuple):
    width: float  # in percent of the largest bin
    kind: str  # "hue0" and so on for a piece, or else "cut", "left" or "kept"
    label: str = ""
    size: str = ""


class Drawing:
    def __init__(self, instance: Instance, result: Result) -> None:
        self.instance, self.result, self.view = instance, result, PlanView(instance, result)
        self.show, self.loads = aim_writer(instance), list(self.view.loads(MOST_DRAWN_LOADS))
        self.aim, self.wish = _AIMS[self.view.bins.aim]
        self.more = self.view.different - len(self.loads)
        self._rooms = {kind.name: kind.capacities for kind in self.view.bins.kinds}
        self._hues: dict[tuple[str, str], int] = {}
        rooms = zip(*map(self._room, self.loads), strict=True)
        self._scales = [Fraction(max(own)) or 1 for own in rooms]

    @property
    def question(self) -> str:
        bins, copies = self.view.bins, sum(self.instance.model.ranges()[1].tolist())
        items = counted(copies, "item")
        if bins.into:
            return f"How do {items} split into {counted(bins.into, 'group')}, with {self.wish}?"
        size = f" of {self.view.sizes(bins.kinds[0].capacities)}" if bins.aim == "count" else ""
        show = self.instance.source.notation(bins.titles[0]).show
        sentences = [f"How do {items} fit into {self.wish}{size}?"]
        sentences += [f"Each cut takes {show(bins.kerf)}."] * bool(bins.kerf)
        sentences += [f"Each bin loses {show(bins.trim)} to trimming."] * bool(bins.trim)
        if bins.materials:
            sentences.append(f"Each bin holds only one {bins.materials.title}.")
        return " ".join(sentences)

    def _room(self, load: LoadView) -> tuple[Number, ...]:
        return _for_each_limit(load.bin.used) if self.view.bins.into else self._rooms[load.bin.kind]

    def bars(self, load: LoadView) -> Iterator[tuple[str, list[Segment]]]:
        """Yields a bar for each limit, with the limit's title if there are several."""
        titles = self.view.bins.titles
        for limit, title in enumerate(titles):
            yield title * (len(titles) > 1), list(self._segments(load, limit))

    def _segments(self, load: LoadView, limit: int) -> Iterator[Segment]:
        def width(amount: Number | Fraction) -> float:
            return round(float(100 * max(Fraction(amount), Fraction(0)) / self._scales[limit]), 3)

        is_crowded = sum(piece.copies for piece in load.pieces) > MOST_DRAWN_PIECES
        for piece in load.pieces[:MOST_DRAWN_PIECES]:
            size, kind = Fraction(piece.amounts[limit]), self._hue(piece)
            if is_crowded:
                yield Segment(width(size * piece.copies), kind, str(piece))
            else:
                yield from [Segment(width(size), kind, piece.label, piece.size)] * piece.copies
        if rest := load.pieces[MOST_DRAWN_PIECES:]:
            size = sum((Fraction(own.amounts[limit]) * own.copies for own in rest), Fraction(0))
            yield Segment(width(size), "hue0", f"{len(rest):,} more")
        if load.bin.left is not None:
            used, left = (
                Fraction(_for_each_limit(own)[limit]) for own in (load.bin.used, load.bin.left)
            )
            if lost := Fraction(self._room(load)[limit]) - used - left:
                yield Segment(width(lost), "cut")
            if left:
                yield Segment(width(left), "kept" if load.is_kept and not limit else "left")

    def _hue(self, piece: Piece) -> str:
        return f"hue{self._hues.setdefault((piece.label, piece.size), len(self._hues)) % HUES}"

    def stock(self) -> Grid:
        bins, purchases = self.view.bins, list(self.view.purchases())
        headings = [Heading("Stock"), Heading("Size"), Heading("Count", True)]
        rows = [[own.kind or "bin", own.size, f"{own.bins:,}"] for own in purchases]
        totals = ["Total", "", f"{self.view.count:,}"]
        if bins.aim == "cost":
            headings += Heading("Price", True), Heading("Amount", True)
            totals += "", self.show(self.result.profit)
            for row, own in zip(rows, purchases, strict=True):
                row += in_full(own.price or 0), in_full(own.amount or 0)
        return Grid(headings, rows, totals)


def _for_each_limit(numbers: Number | tuple[Number, ...]) -> tuple[Number, ...]:
    return numbers if isinstance(numbers, tuple) else (numbers,)
