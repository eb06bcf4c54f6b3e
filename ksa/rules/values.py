"""This module indexes a column's values once, so that each condition on it is quick."""

from collections.abc import Iterable, Sequence

import numpy as np

from ksa.caching import cached
from ksa.model.sizes import Mask, Positions
from ksa.rules.language.names import Keys
from ksa.rules.spellings import key_of, likenesses, listed_in, lists_otherwise, loose_parts

Index = dict[str, set[int]]


class Values:
    """Numbers a column's different cells, and finds those numbers by what the cells mean."""

    def __init__(self, cells: Sequence[str]) -> None:
        self._cells, self.texts = cells, list(dict.fromkeys(cells))
        self.keys = list(map(key_of, self.texts))

    def rows_with(self, numbers: Iterable[int]) -> Mask:
        is_meant = np.zeros(len(self.texts), dtype=bool)
        is_meant[list(numbers)] = True
        return is_meant[self._numbers]

    def equal_to(self, key: str) -> set[int]:
        return self._by_key.get(key, set())

    def listing(self, key: str) -> set[int]:
        return self._by_part.get(key, set())

    def perhaps_listing(self, key: str) -> set[int]:
        """Gives the cells that list a value with an unusual separator, as F-C does."""
        candidates = self._by_loose_part.get(key, ())
        return {n for n in candidates if lists_otherwise(self.keys[n], key, self._by_part)}

    def similar_to(self, key: str) -> set[int]:
        return self._by_likeness.get(self._likenesses.get(key, key), set())

    @cached
    def known(self) -> Keys:
        return Keys({*self.keys, *self._by_part} - {""})

    @cached
    def _numbers(self) -> Positions:
        numbers = dict(zip(self.texts, range(len(self.texts)), strict=True))
        return np.fromiter(map(numbers.__getitem__, self._cells), np.int64, len(self._cells))

    @cached
    def _parts(self) -> list[list[str]]:
        return [
            parts_of(text) if "\n" in text else listed_in(key)
            for text, key in zip(self.texts, self.keys, strict=True)
        ]

    @cached
    def _likenesses(self) -> dict[str, str]:
        return likenesses({*self.keys, *self._by_part})

    @cached
    def _by_key(self) -> Index:
        return _index([key] for key in self.keys)

    @cached
    def _by_part(self) -> Index:
        return _index(self._parts)

    @cached
    def _by_loose_part(self) -> Index:
        return _index(map(loose_parts, self.keys))

    @cached
    def _by_likeness(self) -> Index:
        return _index(map(self._likenesses.__getitem__, parts) for parts in self._parts)


def parts_of(cell: str) -> list[str]:
    """Gives the keys of all that a cell lists. Each of its lines is one, and may list more."""
    keys = list(map(key_of, cell.split("\n")))
    return [*keys, *(part for key in keys for part in listed_in(key))]


def _index(entries: Iterable[Iterable[str]]) -> Index:
    index: Index = {}
    for number, keys in enumerate(entries):
        for key in keys:
            index.setdefault(key, set()).add(number)
    return index
