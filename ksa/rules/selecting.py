"""The rows that a condition picks, and those that `per` groups."""

import operator
from collections.abc import Iterator, Sequence

import numpy as np

from ksa.errors import InputError
from ksa.model.linear import Groups, Positions
from ksa.notation.doubts import Doubt
from ksa.rules.lookup import Lookup, unknown
from ksa.rules.spellings import key_of, likenesses, listed_in, lists_otherwise
from ksa.rules.syntax import Where
from ksa.table import Unused

_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_MOST_SHOWN = 4


def matching(where: Where, lookup: Lookup, among: Positions | None = None) -> Positions:
    """A comparison looks only `among` these rows."""
    if where.compares:
        return _compared(where, lookup, among)
    texts, title, wanted = lookup.texts(where.title), lookup.title(where.title), key_of(where.value)
    keys = {text: key_of(text) for text in dict.fromkeys(texts)}
    listing = {text for text, key in keys.items() if wanted in key and wanted in listed_in(key)}
    same = {text for text, key in keys.items() if key == wanted}
    same |= listing if where.test == "has" else set()
    if not same and listing:
        raise InputError(
            f"no {title} is just {where.value!r}, but {min(listing)!r} lists it; "
            f"write '{title} has {where.value}'"
        )
    if not same:
        raise unknown(f"no item has {where.value!r} as its {title}", where.value, texts)
    for missed, problem, cure in _missed(where, keys, same, listing):
        rows = [row for row, text in enumerate(texts) if text in missed]
        shown = _shown([text for text in keys if text in missed])
        condition = f"'{title} {where.test} {where.value}'"
        lookup.report(Doubt(f"{condition} does not match {shown}, {problem}", cure), rows)
    return np.flatnonzero([text in same for text in texts])


def _missed(
    where: Where, keys: dict[str, str], same: set[str], listing: set[str]
) -> Iterator[tuple[set[str], str, str]]:
    wanted, others = key_of(where.value), {t: k for t, k in keys.items() if k and t not in same}
    if missed := listing - same:
        yield missed, "which lists it", f"if it should, write '{where.title} has {where.value}'"
    parts = {text: listed_in(key) for text, key in others.items() if text not in listing}
    values = {wanted, *(part for key in keys.values() for part in listed_in(key))}
    if missed := {text for text in parts if lists_otherwise(others[text], wanted, values)}:
        yield missed, "which may list it", "if it should, part such values by / and use 'has'"
    like = likenesses(values | set(keys.values()))
    missed = {text for text, own in parts.items() if like[wanted] in map(like.get, own)} - missed
    if missed:
        yield missed, "which may mean the same", "if it should, spell them alike in the file"


def _compared(where: Where, lookup: Lookup, among: Positions | None) -> Positions:
    if among is None:
        among = np.flatnonzero([not isinstance(text, Unused) for text in lookup.texts(where.title)])
    weights = lookup.weights(where.title, among)
    column, limit = weights.amounts.column, lookup.limit(where.value, weights, "the number")
    edge = column.ceiling(limit) if where.test in ("<", ">=") else column.floor(limit)
    return np.compress(_COMPARISONS[where.test](column.scaled, edge), among)


def grouped(title: str, rows: Positions, lookup: Lookup) -> tuple[Positions, Groups]:
    """The rows that have a value, group by group, in the order of first appearance."""
    texts, title = lookup.texts(title), lookup.title(title)
    texts = [texts[row] for row in rows.tolist()]
    numbers: dict[str, int] = {"": -1}
    labels: list[str] = []
    by_text = {}
    for text in dict.fromkeys(texts):
        by_text[text] = numbers.setdefault(key_of(text), len(labels))
        if by_text[text] == len(labels):
            labels.append(text)
    if not labels:
        raise InputError(f"no item has a {title}; fill in that column")
    codes = np.fromiter(map(by_text.__getitem__, texts), np.int64, len(texts))
    if (empty := rows[codes < 0]).size:
        problem = f"no {title}, so its 'per' rule does not count them"
        lookup.report(Doubt(problem, "fill it in if it should"), empty.tolist())
    del numbers[""]
    for first, others, cure in _counted_apart(title, numbers):
        shown = _shown([labels[other] for other in others])
        problem = f"'per {title}' counts {shown} apart from {labels[first]!r}"
        lookup.report(Doubt(problem, cure), rows[np.isin(codes, others)].tolist())
    order = np.argsort(codes, kind="stable")[len(empty) :]
    return rows[order], Groups(labels, codes[order].searchsorted(np.arange(len(labels))))


def _counted_apart(title: str, numbers: dict[str, int]) -> Iterator[tuple[int, list[int], str]]:
    """A group, and others that may be meant as the same or that list it."""
    alike: dict[str, list[int]] = {}
    for key, likeness in likenesses(numbers).items():
        alike.setdefault(likeness, []).append(numbers[key])
    for first, *others in [own for own in alike.values() if len(own) > 1][:_MOST_SHOWN]:
        yield first, others, "if they are one, spell them alike in the file"
    listing: dict[str, list[int]] = {}
    for key in numbers if any(mark in "".join(numbers) for mark in "/;,|[") else ():
        for part in listed_in(key):
            if part != key and part in numbers and not (key[0].isdigit() and "," in key):
                listing.setdefault(part, []).append(numbers[key])
    for part, others in list(listing.items())[:1]:
        cure = f"if a cell lists several, give each value a rule with 'where {title} has'"
        yield numbers[part], others, cure


def _shown(texts: Sequence[str]) -> str:
    shown = [repr(text[:30]) for text in texts[:_MOST_SHOWN]]
    return " or ".join(shown) + " or others" * (len(texts) > _MOST_SHOWN)
