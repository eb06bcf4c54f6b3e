"""This module finds the rows that a condition picks, and those that `per` groups."""

import operator
from collections.abc import Iterator, Sequence
from functools import reduce

import numpy as np

from ksa.errors import InputError
from ksa.model.arithmetic import added, negated
from ksa.model.decimals import Number
from ksa.model.rules.sums import Groups
from ksa.model.sizes import Mask, Positions
from ksa.notation.doubts import Doubt
from ksa.rules.dates import compares_dates, lead_of_one_date, rows_with_dates
from ksa.rules.formulas import alike, weights_of
from ksa.rules.item_names import unknown
from ksa.rules.language.parts import Comparison, Constant, Day, Junction, Match, Where, titles_in
from ksa.rules.lookup import Lookup
from ksa.rules.spellings import key_of, likenesses, listed_in
from ksa.rules.values import Values

_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_MOST_SHOWN = 4


def matching(where: Where, lookup: Lookup, among: Positions | None = None) -> Positions:
    """Gives the rows that meet a condition. A comparison looks only `among` these rows."""
    return lookup.present(np.flatnonzero(_meets(where, lookup, among)))


def _meets(where: Where, lookup: Lookup, among: Positions | None) -> Mask:
    if isinstance(where, Junction):
        parts = (_meets(part, lookup, among) for part in where.parts)
        return reduce(operator.and_ if where.word == "and" else operator.or_, parts)
    if isinstance(where, Match):
        return _matches(where, lookup)
    meets = np.zeros(lookup.size, dtype=bool)
    meets[_compared(where, lookup, among)] = True
    return meets


def _matches(where: Match, lookup: Lookup) -> Mask:
    title, values = lookup.title(where.title), lookup.values(where.title)
    if len(lookup.columns_of(where.title)) > 1:
        lookup.lists(where.title)  # for its doubt, since the index may have been built quietly
    matched = set().union(*(_cells_with(value, where, title, values) for value in where.values))
    for value in where.values:
        for missed, problem, cure in _missed(title, value, values, matched):
            shown = _shown([values.texts[number] for number in sorted(missed)])
            problem = f"'{title} {where.test} {value}' does not match {shown}, {problem}"
            lookup.report(Doubt(problem, cure), np.flatnonzero(values.rows_with(missed)).tolist())
    return ~values.rows_with(matched) if where.is_negated else values.rows_with(matched)


def _cells_with(value: str, where: Match, title: str, values: Values) -> set[int]:
    same, listing = values.equal_to(key := key_of(value)), values.listing(key)
    if found := same | listing if where.test == "has" else same:
        return found
    if listing:
        example = min(values.texts[number] for number in listing)
        raise InputError(
            f"no {title} is just {value!r}, but {example!r} lists it; write '{title} has {value}'"
        )
    raise unknown(f"no item has {value!r} as its {title}", value, values.texts)


def _missed(
    title: str, value: str, values: Values, matched: set[int]
) -> Iterator[tuple[set[int], str, str]]:
    key = key_of(value)
    if listing := values.listing(key) - matched:
        yield listing, "which lists it", f"if it should, write '{title} has {value}'"
    if perhaps := values.perhaps_listing(key) - matched - listing:
        yield perhaps, "which may list it", "if it should, part such values by / and use 'has'"
    if similar := values.similar_to(key) - matched - listing - perhaps - values.equal_to(""):
        yield similar, "which may mean the same", "if it should, spell them alike in the file"


def _compared(where: Comparison, lookup: Lookup, among: Positions | None) -> Positions:
    rows, holds = np.arange(lookup.size) if among is None else among, _COMPARISONS[where.sign]
    for title in titles_in(where):
        rows = rows[lookup.is_used(title)[rows]]
    if compares_dates(where, lookup):
        rows = rows_with_dates(where, lookup, rows)
        if (lead := lead_of_one_date(where, lookup, rows)) is not None:
            return np.compress(holds(lead, 0), rows)
    assert not isinstance(where.other, Day)
    weights = weights_of(where.amount, lookup, rows)
    limit: Number = 0
    if isinstance(where.other, Constant):
        column = weights.amounts.column
        limit = lookup.limit(where.other.text, weights, "the number")
    else:
        sides = [weights, weights_of(where.other, lookup, rows)]
        left, right = alike((where.amount, where.other), sides, lookup)
        column = added([left, negated(right)])
    edge = column.ceiling(limit) if where.sign in ("<", ">=") else column.floor(limit)
    return np.compress(holds(column.scaled, edge), rows)


def grouped(
    title: str, rows: Positions, lookup: Lookup, word: str = "per"
) -> tuple[Positions, Groups]:
    """Gives the rows that have a value, group by group, in the order of first appearance."""
    texts, title, rows = lookup.texts(title), lookup.title(title), lookup.present(rows)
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
        problem = f"no {title}, so its {word!r} rule does not count them"
        lookup.report(Doubt(problem, "fill it in if it should"), empty.tolist())
    del numbers[""]
    for first, others, cure in _counted_apart(title, numbers):
        shown = _shown([labels[other] for other in others])
        problem = f"'{word} {title}' counts {shown} apart from {labels[first]!r}"
        lookup.report(Doubt(problem, cure), rows[np.isin(codes, others)].tolist())
    order = np.argsort(codes, kind="stable")[len(empty) :]
    return rows[order], Groups(labels, codes[order].searchsorted(np.arange(len(labels))))


def has_other_groups(title: str, groups: Groups, lookup: Lookup) -> bool:
    """Tells whether the column has a value that is none of these groups'."""
    texts, rows = lookup.texts(title), lookup.present(np.arange(lookup.size))
    values = set(map(key_of, {texts[row] for row in rows.tolist()})) - {""}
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
