"""These types hold the parts of a rule or a goal, once it is parsed."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from ksa.model.rules.protocol import Sense


class Title(NamedTuple):
    text: str
    may_be_a_number: bool = False


class Constant(NamedTuple):
    text: str


class Count(NamedTuple):
    text: str = "count"


class Operation(NamedTuple):
    operator: Literal["+", "-", "*"]  # a "-" has one part
    parts: tuple["Amount", ...]


class Restricted(NamedTuple):
    """Holds an amount that is 0 for the items that do not meet a condition."""

    amount: "Amount"
    where: "Where"


Amount = Title | Constant | Count | Operation | Restricted


class Day(NamedTuple):
    text: str


class Match(NamedTuple):
    """Holds a test of a column for any of the values."""

    title: str
    test: Literal["is", "has"]
    values: tuple[str, ...]
    is_negated: bool = False


class Comparison(NamedTuple):
    amount: Amount
    sign: str
    other: Amount | Day


class Junction(NamedTuple):
    word: str  # "and" or "or"
    parts: tuple["Where", ...]


Where = Match | Comparison | Junction


class Total(NamedTuple):
    """Holds an amount that is summed over the chosen items that meet a condition."""

    name: str  # as it was typed
    amount: Amount
    where: Where | None = None


Measure = Literal["sum", "average", "share", "distinct"]


class Limit(NamedTuple):
    text: str
    kind: Measure
    total: Total
    per: str | None
    sense: Sense
    number: str | None  # beside another total, it is added to that
    other: Total | None = None
    by: Amount | None = None  # an average's weights
    first_number: str | None = None  # of a range, as in '199 <= Amount <= 201'
    per_bin: bool = False


class Pick(NamedTuple):
    text: str
    kind: Literal["include", "exclude"]
    target: "Items | Where"


class Items(NamedTuple):
    names: tuple[str, ...]
    is_any: bool  # joined by "or"


class Link(NamedTuple):
    text: str
    kind: Literal["requires", "excludes"]
    first: str
    others: Items


class Placing(NamedTuple):
    """Holds an item, and others that must be in different bins than it, or in the same one."""

    text: str
    is_apart: bool
    first: str
    others: Items


class Bonus(NamedTuple):
    text: str
    readings: list[tuple[str, str]]  # of the two items, since a name may hold a "with"
    amount: str


class Fill(NamedTuple):
    text: str
    slots: tuple[str, ...]
    title: str


Rule = Limit | Pick | Link | Placing | Bonus | Fill


def within(part: object) -> Iterator[object]:
    """Yields the part, and all that it consists of."""
    waiting = [part]
    while waiting:
        yield (part := waiting.pop())
        if isinstance(part, tuple):
            waiting += (inner for inner in reversed(part) if isinstance(inner, tuple))


def titles_in(part: object) -> list[str]:
    titles = []
    for one in within(part):
        if isinstance(one, Title):
            titles.append(one.text)
        elif isinstance(one, Match | Fill):
            titles.append(one.title)
        elif isinstance(one, Limit) and one.per:
            titles.append(one.per)
    return titles


def compared_titles(part: object) -> list[str]:
    return titles_in(tuple(one for one in within(part) if isinstance(one, Comparison)))


def summed_in(part: object) -> list[Total]:
    """Lists each summed amount, with the condition for the rows whose numbers it needs."""
    if isinstance(part, Limit) and part.kind != "distinct":
        own = part.total._replace(where=None) if part.kind == "share" else part.total
        totals = [own, *filter(None, [part.other, part.by and own._replace(amount=part.by)])]
    else:
        totals = [part] if isinstance(part, Total) else []
    return [term for total in totals for term in _terms(total)]


def _terms(total: Total) -> list[Total]:
    """Splits a sum of amounts that have conditions of their own."""
    if isinstance(total.amount, Restricted):
        return [Total(total.name, *total.amount)]
    if isinstance(total.amount, Operation) and has_conditions(total.amount):
        return [t for part in total.amount.parts for t in _terms(total._replace(amount=part))]
    return [total]


def has_conditions(amount: Amount) -> bool:
    return any(isinstance(part, Restricted) for part in within(amount))
