"""This module works out what a benchmark file's columns and first row mean.

Such a layout has no header, so its comments and its numbers are all the evidence.
"""

import re
from collections.abc import Iterator

from ksa.model.decimals import Column, Number, in_full
from ksa.notation.doubts import Doubt
from ksa.notation.titles import Rank, meaning_of
from ksa.notation.words import in_brackets, words_of
from ksa.reading.options import ReadOptions

_FILLERS = {
    *("then", "and", "followed", "by", "first", "second", "each", "line", "lines", "row", "rows"),
    *("column", "columns", "format", "order", "item", "items", "id", "index", "i", "j", "n", "per"),
    *("capacity", "of", "the", "is", "has", "are", "pairs", "next"),
}
_SPREAD = 5  # how far a row's numbers may lie outside the others', and still be an item's


def weight_comes_first(
    comments: list[tuple[int, str]], options: ReadOptions
) -> tuple[bool, list[Doubt]]:
    """Tells whether the weight precedes the profit, and gives the doubts about that.

    Comments are (line, text). One that only lists the columns is followed.
    """
    if options.format != "auto":
        order = str(options.weight_column), str(options.profit_column)
        return order in (("1", "2"), ("2", "3"), ("1", "None"), ("None", "2")), []
    prose = []
    for line, text in comments:
        roles, is_a_list = _roles(text)
        if is_a_list and roles == ["profit", "weight"]:
            return False, []
        if roles == ["weight", "profit"]:
            if is_a_list:
                problem = "as this comment says, the weight is read before the profit"
                return True, [
                    Doubt(problem, "for the usual order, give --format {}", f"line {line}")
                ]
            prose.append(line)
    problem = "the profit is read before the weight, though this comment names the weight first"
    cure = "confirm it with --format {}, or add --weight-column 1 to that"
    return False, [Doubt(problem, cure, f"line {line}") for line in prose[:1]]


def first_row_could_be_an_item(
    size: int, capacity: Number, columns: tuple[Column, Column], line: int
) -> Iterator[Doubt]:
    """Doubts a first row `n capacity` whose numbers look like an item's.

    It is for where the user gave another capacity, as if the file had none.
    """
    if size and all(
        column.number(column.scaled.min()) <= _SPREAD * value
        and value <= _SPREAD * column.number(column.scaled.max())
        for value, column in zip((size, capacity), columns, strict=True)
    ):
        yield Doubt(
            f"`{size} {in_full(capacity)}` is read as the item count and a capacity, "
            "not as an item",
            "confirm it with --format plain, or give --no-header with the columns' numbers",
            f"line {line}",
        )


def _roles(comment: str) -> tuple[list[str], bool]:
    """Gives the last two roles that a comment names, and whether it says nothing else."""
    text = re.sub(
        r"(?i)\b(max\w*|total)[\W_]+weight|weight[\W_]+(limit|capacity)", "capacity", comment
    )
    if re.search(r"(?i)\b(weight|w)\w*\s*[=<>+*]", text):  # a formula, or a stated result
        return [], False
    last_part = re.split(r"[:;]", text.rstrip(":; "))[-1]
    words = words_of(last_part)
    if not any(map(_role, words)):
        words = words_of(in_brackets(last_part))
    roles = list(filter(None, map(_role, words)))
    if len(roles) == 2 and all(_role(word) or word in _FILLERS for word in words):
        return roles, True
    return list(filter(None, map(_role, words_of(re.sub(r"[][()]", " ", text)))))[-2:], False


def _role(word: str) -> str | None:
    meaning = meaning_of(word)
    if not meaning or meaning.rank < Rank.USUAL or meaning.role == "quantity":
        return None
    return "profit" if meaning.role == "either" else meaning.role
