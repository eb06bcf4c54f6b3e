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


Amount = Title | Constant | Count | Operation


class Match(NamedTuple):
    """Holds a test of a column for any of the values."""

    title: str
    test: Literal["is", "has"]
    values: tuple[str, ...]
    is_negated: bool = False


class Comparison(NamedTuple):
    amount: Amount
    sign: str
    other: Amount


class Junction(NamedTuple):
    word: str  # "and" or "or"
    parts: tuple["Where", ...]


Where = Match | Comparison | Junction


class Total(NamedTuple):
    """Holds an amount that is summed over the chosen items that meet a condition."""

    name: str  # as it was typed
    amount: Amount
    where: Where | None = None


class Limit(NamedTuple):
    text: str
    kind: Literal["sum", "average", "share"]
    total: Total
    per: str | None
    sense: Sense
    number: str | None  # beside another total, it is added to that
    other: Total | None = None
    by: Amount | None = None  # an average's weights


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


class Bonus(NamedTuple):
    text: str
    readings: list[tuple[str, str]]  # of the two items, since a name may hold a "with"
    amount: str


class Fill(NamedTuple):
    text: str
    slots: tuple[str, ...]
    title: str


Rule = Limit | Pick | Link | Bonus | Fill


def within(part: object) -> Iterator[object]:
    """Yields the part, and all that it consists of."""
    yield part
    for inner in part if isinstance(part, tuple) else ():
        yield from within(inner)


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
    if not isinstance(part, Limit):
        return [part] if isinstance(part, Total) else []
    own = part.total._replace(where=None) if part.kind == "share" else part.total
    return [own, *filter(None, [part.other, part.by and own._replace(amount=part.by)])]
