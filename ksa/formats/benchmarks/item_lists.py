"""This module reads the public benchmark sets' text layouts.

In each, profit precedes weight as a rule.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ksa.errors import InputError
from ksa.formats.benchmarks.layout_evidence import first_row_could_be_an_item, weight_comes_first
from ksa.instance import Instance, Source
from ksa.model.decimals import Column, Number, in_full, integers, number_of, parse_column
from ksa.model.sizes import check_size
from ksa.notation.amounts import Amounts
from ksa.notation.capacity import Weights, limit_for
from ksa.notation.doubts import report
from ksa.reading.options import ReadOptions

_COMMENT = re.compile(r"^[^\S\n]*#.*", re.MULTILINE)
_CONTENT = re.compile(r"^[^\S\n]*[^\s#].*", re.MULTILINE)
_CSV_MARKS = str.maketrans(',;"', "   ")  # Pisinger's files are .csv, so spreadsheets resave them
_NUMERIC_LINE = re.compile(r"\s*[-+]?[\d.]+([eE][-+]?\d+)?(\s+[^\s,;]+)?\s*")
_MOST_COMMENTS, _MOST_FIELDS, _LONGEST_HEAD = 20, 10_000, 10_000
_BARE_TABLE = "for a bare table give --no-header, --profit-column and --weight-column"


class _Lines(NamedTuple):
    """Holds the lines that have content, and the number of each in the file."""

    where: str
    texts: Sequence[str]
    numbers: NDArray[np.intp]

    def part(self, start: int, stop: int | None = None) -> "_Lines":
        return _Lines(self.where, self.texts[start:stop], self.numbers[start:stop])

    def place(self, index: int) -> str:
        return f"{self.where}, line {self.numbers[index]}"

    def fields(self, index: int, shape: str) -> list[str]:
        if not -len(self.texts) <= index < len(self.texts):
            raise InputError(f"{self.where} ends before its line `{shape}`; add it")
        fields = self.texts[index].split(maxsplit=_MOST_FIELDS)
        if len(fields) != len(shape.split()):
            found = len(fields) if len(fields) <= _MOST_FIELDS else f"over {_MOST_FIELDS:,}"
            raise InputError(
                f"{self.place(index)}: expected `{shape}` but found {found} values; "
                "mend the line, or name the layout with --format"
            )
        return fields


def detect_layout(text: str) -> str | None:
    head = [match[0][:_LONGEST_HEAD] for match in islice(_CONTENT.finditer(text), 2)]
    if len(head) == 2 and re.fullmatch(r"n\s+\d+", head[1].translate(_CSV_MARKS).strip()):
        return "pisinger"
    if not head or not _NUMERIC_LINE.fullmatch(head[0]):
        return None
    first = head[0].split()
    if len(first) == 2:  # a title such as "2027 plan" has no number second
        return "plain" if re.match(r"[-+.\d]|(nan|inf|infinity)$", first[1].lower()) else None
    if len(head) == 2 and not re.match(r"\s*[-+.\d]", head[1]):
        return None
    return "jooken" if len(head) == 2 and len(head[1].split()) == 3 else "kplib"


def read_layout(layout: str, text: str, where: str, options: ReadOptions) -> list[Instance]:
    if layout == "pisinger":
        text = text.translate(_CSV_MARKS)
    texts = (_COMMENT.sub("", text) if "#" in text else text).split("\n")
    numbers = np.flatnonzero(np.fromiter(map(bool, map(str.strip, texts)), bool, len(texts))) + 1
    lines = _Lines(where, list(filter(str.strip, texts)), numbers)
    if layout == "pisinger":
        return list(_pisinger(lines, options))

    if layout == "plain":
        count, capacity = lines.fields(0, "n capacity")
        rows, capacity_line = lines.part(1), 0
    else:
        capacity_line = 1 if layout == "kplib" else -1
        (count,) = lines.fields(0, "n")
        (capacity,) = lines.fields(capacity_line, "capacity")
        rows = lines.part(2) if layout == "kplib" else lines.part(1, -1)
    size = _size(count, lines.place(0))
    is_bare = layout == "plain" and options.format == "auto"
    if layout == "plain" and len(rows.texts) == size + 1 and _is_solution(rows.texts[-1], size):
        rows, is_bare = rows.part(0, -1), False
    _check_count(rows, size, lines.place(0))

    found = islice(_COMMENT.finditer(text), _MOST_COMMENTS if "#" in text else 0)
    comments = [(text.count("\n", 0, match.start()) + 1, match[0]) for match in found]
    is_swapped, doubts = weight_comes_first(comments, options)
    doubts = [doubt._replace(cure=doubt.cure.format(layout)) for doubt in doubts]
    shape = "id " * (layout == "jooken") + ("weight profit" if is_swapped else "profit weight")
    profits, weights = _columns(rows, shape)
    stated = number_of(capacity, f"{lines.place(capacity_line)}, capacity")
    limit = overridden(stated, weights, options)
    if is_bare and limit != stated and not any("capacity" in c.lower() for _, c in comments):
        pair = (weights, profits) if is_swapped else (profits, weights)
        doubts += first_row_could_be_an_item(size, stated, pair, lines.numbers[0])
    report(doubts, where)
    return [Instance(profits, weights, limit, name="")]


def plain_text(instance: Instance) -> str:
    rows = zip(map(in_full, instance.profits), map(in_full, instance.weights), strict=True)
    return f"{len(instance)} {in_full(instance.capacity)}\n" + "".join(
        f"{p} {w}\n" for p, w in rows
    )


def _pisinger(lines: _Lines, options: ReadOptions) -> Iterator[Instance]:
    ends = [index for index, text in enumerate(lines.texts) if text.lstrip().startswith("---")]
    for start, end in zip([-1, *ends], [*ends, len(lines.texts)], strict=True):
        block = lines.part(start + 1, end)
        if not block.texts:
            continue
        stated = {}
        for index, key in enumerate(("n", "c", "z", "time"), start=1):
            found, stated[key] = block.fields(index, f"{key} number")
            if found != key:
                raise InputError(f"{block.place(index)}: expected `{key} number`; mend the line")
        rows = block.part(5)
        _check_count(rows, _size(stated["n"], block.place(1)), block.place(1))
        profits, weights = _columns(rows, "index profit weight x")
        capacity = overridden(
            number_of(stated["c"], f"{block.place(2)}, capacity"), weights, options
        )
        instance = Instance(profits, weights, capacity, name=block.texts[0].strip())
        if options.capacity is None:
            instance.source = Source(stated_optimum=number_of(stated["z"], block.place(3)))
        yield instance


def _size(text: str, place: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 30):
        raise InputError(
            f"{place}: {text[:30]!r} is no item count; start the file with `n capacity`, "
            f"or {_BARE_TABLE}"
        )
    check_size(int(text), place)
    return int(text)


def overridden(stated: Number, weights: Column, options: ReadOptions) -> Number:
    if options.capacity is None:
        return stated
    return limit_for(Weights(Amounts(weights)), options.capacity, options.decimal, "the capacity")


def _is_solution(text: str, size: int) -> bool:
    """Tells whether a line is a solution, with a 0 or a 1 for each item.

    With two items such a row could as well be a third item, so then it is not taken for one.
    """
    flags = text.split()
    return size != 2 and len(flags) == size and set(flags) <= {"0", "1"}


def _check_count(rows: _Lines, size: int, place: str) -> None:
    if len(rows.texts) != size:
        raise InputError(
            f"{place}, column 1: {size} items declared and {len(rows.texts)} found; "
            f"correct the count or the rows, or {_BARE_TABLE}"
        )


def _columns(rows: _Lines, shape: str) -> tuple[Column, Column]:
    names = shape.split()
    profit, weight = names.index("profit"), names.index("weight")
    if (whole := _whole_numbers(rows.texts)) is not None and whole.shape[1] == len(names):
        return Column(integers(whole[:, profit].copy())), Column(integers(whole[:, weight].copy()))
    cells = [cell for index in range(len(rows.texts)) for cell in rows.fields(index, shape)]

    def column(at: int) -> Column:
        what = f"column {at + 1} ({names[at]})"
        return parse_column(cells[at :: len(names)], lambda index: f"{rows.place(index)}, {what}")

    return column(profit), column(weight)


def _whole_numbers(texts: Sequence[str]) -> NDArray[np.int64] | None:
    """Reads lines of plain whole numbers quickly, or gives None for anything unusual.

    That is left to the careful way.
    """
    if not texts or "".join(texts).encode().translate(None, b"0123456789 \t"):
        return None
    try:
        values = np.loadtxt(texts, dtype=np.float64, ndmin=2, comments=None)
    except ValueError:
        return None
    return values.astype(np.int64) if values.max() < 2**53 else None
