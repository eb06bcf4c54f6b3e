"""This module finds the rows that a condition picks, and those that `per` groups."""

import operator
from collections.abc import Iterator, Sequence
from functools import reduce

import numpy as np

from ksa.errors import InputError
from ksa.model.arithmetic import added, negated
from ksa.model.decimals import Number
from ksa.model.rules.sums import Groups
from ksa.model.sizes import Positions
from ksa.notation.doubts import Doubt
from ksa.rules.formulas import alike, weights_of
from ksa.rules.language.parts import Comparison, Constant, Junction, Match, Where, titles_in
from ksa.rules.lookup import Lookup, unknown
from ksa.rules.spellings import key_of, likenesses, listed_in, lists_otherwise
from ksa.table import Unused

_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_MOST_SHOWN = 4


def matching(where: Where, lookup: Lookup, among: Positions | None = None) -> Positions:
    """Gives the rows that meet a condition. A comparison looks only `among` these rows."""
    if isinstance(where, Comparison):
        return _compared(where, lookup, among)
    if isinstance(where, Junction):
        parts = (matching(part, lookup, among) for part in where.parts)
        return reduce(np.intersect1d if where.word == "and" else np.union1d, parts)
    texts = lookup.texts(where.title)
    keys = {text: key_of(text) for text in dict.fromkeys(texts)}
    found = {value: _same_and_listing(where, value, keys, lookup) for value in where.values}
    matched = {text for same, _ in found.values() for text in same}
    for value, (_, listing) in found.items():
        for missed, problem, cure in _missed(where.title, value, keys, matched, listing):
            rows = [row for row, text in enumerate(texts) if text in missed]
            shown = _shown([text for text in keys if text in missed])
            condition = f"'{lookup.title(where.title)} {where.test} {value}'"
            lookup.report(Doubt(f"{condition} does not match {shown}, {problem}", cure), rows)
    return np.flatnonzero([(text in matched) != where.is_negated for text in texts])


def _same_and_listing(
    where: Match, value: str, keys: dict[str, str], lookup: Lookup
) -> tuple[set[str], set[str]]:
    title, wanted = lookup.title(where.title), key_of(value)
    listing = {text for text, key in keys.items() if wanted in key and wanted in listed_in(key)}
    same = {text for text, key in keys.items() if key == wanted}
    same |= listing if where.test == "has" else set()
    if not same and listing:
        raise InputError(
            f"no {title} is just {value!r}, but {min(listing)!r} lists it; "
            f"write '{title} has {value}'"
        )
    if not same:
        raise unknown(f"no item has {value!r} as its {title}", value, keys)
    return same, listing


def _missed(
    title: str, value: str, keys: dict[str, str], same: set[str], listing: set[str]
) -> Iterator[tuple[set[str], str, str]]:
    wanted, others = key_of(value), {t: k for t, k in keys.items() if k and t not in same}
    if missed := listing - same:
        yield missed, "which lists it", f"if it should, write '{title} has {value}'"
    parts = {text: listed_in(key) for text, key in others.items() if text not in listing}
    values = {wanted, *(part for key in keys.values() for part in listed_in(key))}
    if missed := {text for text in parts if lists_otherwise(others[text], wanted, values)}:
        yield missed, "which may list it", "if it should, part such values by / and use 'has'"
    like = likenesses(values | set(keys.values()))
    missed = {text for text, own in parts.items() if like[wanted] in map(like.get, own)} - missed
    if missed:
        yield missed, "which may mean the same", "if it should, spell them alike in the file"


def _compared(where: Comparison, lookup: Lookup, among: Positions | None) -> Positions:
    rows = np.arange(lookup.size) if among is None else among
    for texts in map(lookup.texts, titles_in(where)):
        rows = np.compress([not isinstance(texts[row], Unused) for row in rows.tolist()], rows)
    weights = weights_of(where.amount, lookup, rows)
    limit: Number = 0
    if isinstance(where.other, Constant):
        column, limit = (
            weights.amounts.column,
            lookup.limit(where.other.text, weights, "the number"),
        )
    else:
        left, right = alike(
            (where.amount, where.other), [weights, weights_of(where.other, lookup, rows)], lookup
        )
        column = added([left, negated(right)])
    edge = column.ceiling(limit) if where.sign in ("<", ">=") else column.floor(limit)
    return np.compress(_COMPARISONS[where.sign](column.scaled, edge), rows)


def grouped(title: str, rows: Positions, lookup: Lookup) -> tuple[Positions, Groups]:
    """Gives the rows that have a value, group by group, in the order of first appearance."""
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


def has_other_groups(title: str, groups: Groups, lookup: Lookup) -> bool:
    """Tells whether the column has a value that is none of these groups'."""
    values = set(map(key_of, set(lookup.texts(title)))) - {""}
    return len(values) > len(groups.labels)


def _counted_apart(title: str, numbers: dict[str, int]) -> Iterator[tuple[int, list[int], str]]:
    """Yields a group, others that may be meant as the same or that list it, and the cure."""
    similar: dict[str, list[int]] = {}
    for key, likeness in likenesses(numbers).items():
        similar.setdefault(likeness, []).append(numbers[key])
    for first, *others in [own for own in similar.values() if len(own) > 1][:_MOST_SHOWN]:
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
