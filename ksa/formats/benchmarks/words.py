"""This module reads a file as one run of numbers, for layouts in which line breaks mean nothing."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice
from typing import Any

from ksa.errors import InputError
from ksa.model.decimals import Column, Number, parse_column
from ksa.model.sizes import MOST_ITEMS
from ksa.reading.options import ReadOptions

_COMMENT = re.compile(r"^[^\S\n]*#.*", re.MULTILINE)


def without_comments(text: str) -> str:
    return _COMMENT.sub("", text) if "#" in text else text


@lru_cache(maxsize=1)
def words_in(text: str) -> Sequence[str]:
    """Splits a text once for all the layouts that are tried. Their caller clears the cache."""
    return without_comments(text).split()


def is_count(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) < 12


class Words:
    def __init__(self, text: str, where: str, layout: str) -> None:
        self._text, self.where, self._layout = without_comments(text), where, layout
        self.all, self.at = words_in(text), 0

    @property
    def left(self) -> int:
        return len(self.all) - self.at

    def place(self, index: int) -> str:
        word = next(islice(re.finditer(r"\S+", self._text), index, None))
        return f"{self.where}, line {self._text.count(chr(10), 0, word.start()) + 1}"

    def fault(self, index: int, problem: str) -> InputError:
        return InputError(
            f"{self.place(index)}: {problem} in the layout {self._layout!r}; "
            "mend it, or name another layout with --format"
        )

    def skip(self, size: int, what: str) -> int:
        """Moves past so many numbers, and gives the index of the first of them."""
        if size > self.left:
            raise InputError(
                f"{self.where} is cut short: the layout {self._layout!r} needs {size:,} more "
                f"number{'s' * (size > 1)} for {what}, and it has {self.left:,}; "
                "get the whole file, or name another layout with --format"
            )
        self.at += size
        return self.at - size

    def column(self, size: int, what: str) -> Column:
        return self.picked(range(self.skip(size, what), self.at))

    def picked(self, indices: range | list[int]) -> Column:
        return parse_column([self.all[at] for at in indices], lambda at: self.place(indices[at]))

    def number(self, what: str) -> Number:
        return self.column(1, what)[0]

    def count(self, what: str, most: int = MOST_ITEMS, least: int = 1) -> int:
        word = self.all[at := self.skip(1, what)]
        if not (is_count(word) and least <= int(word) <= most):
            raise self.fault(
                at, f"{word[:30]!r} is not from {least} to {most:,}, as {what} must be"
            )
        return int(word)

    def capacities(self, rows: int, options: ReadOptions) -> Any:
        stated = [self.number("the capacities") for _ in range(rows)]
        if options.capacity is None:
            return stated
        if rows > 1 and not isinstance(options.capacity, list | tuple):
            raise InputError(
                f"{self.where} has {rows} capacities, and --capacity gives one; drop it"
            )
        return options.capacity

    def end(self, may_have_remarks: bool = False) -> None:
        """Refuses anything that is left, unless remarks are allowed and it starts with a word."""
        if self.left and not (may_have_remarks and self.all[self.at][0].isalpha()):
            raise self.fault(self.at, "here is more than the counts announce")
