"""This module parses rules and goals.

The lines of this grammar are methods here, and in limits.py, conditions.py and amounts.py.

    rule      = pick | limit | link | bonus | fill | placing
    pick      = ("include" | "exclude") ("where" condition | items)
    link      = ITEM ("requires" | "excludes") items
    placing   = ITEM ("apart" "from" | "together" "with") items
    items     = ITEM {"or" ITEM} | ITEM {"and" ITEM}
    bonus     = ITEM "with" ITEM "adds" NUMBER
    fill      = "fill" VALUE {"," VALUE} "by" TITLE
    limit     = [NUMBER SIGN] measure SIGN NUMBER | sums SIGN amount scope [("+" | "-") NUMBER]
    measure   = sums | "count" "distinct" TITLE scope
              | ("average" amount ["by" amount] | "share" "of" amount) scope
    sums      = amount scope {("+" | "-") amount "where" condition}
    scope     = ["per" ("bin" | "knapsack" | "group")] ["per" TITLE] ["where" condition]
    goal      = amount ["where" condition {("+" | "-") amount "where" condition}]
    target    = goal "=" NUMBER

    amount    = ["-"] product {("+" | "-") product}
    product   = factor {"*" factor}
    factor    = TITLE | "count" | NUMBER | "(" amount ["where" condition] ")"
    condition = clause {"and" clause} | clause {"or" clause}
    clause    = TITLE ("is" | "has") ["not"] VALUE {"or" VALUE} | comparison | "(" condition ")"
    comparison = [(NUMBER | DATE) LESS] amount LESS (amount | DATE), where LESS is <, <=, > or >=

An ITEM, a TITLE or a VALUE is the longest that the table has, so no parser library fits.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Literal

from ksa.errors import InputError
from ksa.rules.language.amounts import SENSES
from ksa.rules.language.conditions import ConditionParser
from ksa.rules.language.forms import AMOUNT, ANY_RULE, FILL, NEAR, refuse_near_forms
from ksa.rules.language.limits import LimitParser, refuse_lone_numbers
from ksa.rules.language.memory import remembered
from ksa.rules.language.names import Among, Names, known_ends, next_of
from ksa.rules.language.parts import (
    Bonus,
    Count,
    Fill,
    Items,
    Limit,
    Link,
    Pick,
    Placing,
    Rule,
    Title,
    Total,
    within,
)
from ksa.rules.language.tokens import KEYWORDS, Tokens

Kind = Literal["pick", "limit", "link", "bonus", "fill", "placing"]

_MOST_READINGS = 20
_JOINTS = "and", "or"


@contextmanager
def in_rule(text: str, what: str = "the rule") -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"in {what} {text[:100]!r}, {error}") from None


def kind_of(text: str) -> Kind:
    """Tells which kind of rule a text is, which needs none of the table's names."""
    with in_rule(text):
        return _kind(Tokens(text))


@remembered
def parse_rule(text: str, names: Names) -> Rule:
    with in_rule(text):
        parser = _Parser(text, names)
        rule: Rule = getattr(parser, _kind(parser.tokens))()
        parser.finish(ANY_RULE)
        return rule


@remembered
def parse_goal(text: str, names: Names) -> Total:
    if text.casefold() != "count" and names.has_title(text.strip('"')):
        return Total(text, Title(text.strip('"')))
    parser = _Parser(text, names)
    goal = parser.goal()
    parser.finish("write it as in 'Revenue - Cost' or 'count where Team is Ops'")
    return goal


def parse_target(text: str, names: Names) -> tuple[Total, str]:
    tokens = Tokens(text)
    signs = tokens.find("sign")
    if not signs or SENSES.get(tokens[signs[-1]].text) != "=" or signs[-1] + 1 == tokens.end:
        raise tokens.error("the target is missing", "write it as in 'Amount = 815.30'", tokens.end)
    goal = parse_goal(text[: tokens[signs[-1]].start].strip(), names)
    refuse_lone_numbers(goal.amount, tokens, 0)
    return goal, tokens.phrase(signs[-1] + 1, tokens.end)


def _kind(tokens: Tokens) -> Kind:
    words = tokens.words[:-1]
    if tokens.next.word in ("include", "exclude"):
        return "pick"
    if "sign" in words:
        return "limit"
    if "requires" in words or "excludes" in words:
        return "link"
    if "adds" in words:
        return "bonus"
    if tokens.next.word == "fill":
        return "fill"
    if _placing_words(tokens):
        return "placing"
    from difflib import get_close_matches

    for at, word in enumerate(words):
        if tokens[at].kind == "word" and (near := get_close_matches(word, KEYWORDS[:4], 1, 0.8)):
            problem = f"{tokens[at].text!r} is no keyword"
            raise tokens.error(problem, f"did you mean {near[0]!r}?", at)
    if "needs" in words:
        raise tokens.error(
            "'needs' is no keyword", "did you mean 'requires'?", words.index("needs")
        )
    if {"most", "least", "max", "min", "than"} & set(words):
        cure = "write the amount, then <= or >=, and then the number, as in 'count per Team <= 2'"
        raise tokens.error("there is no sign", cure, tokens.end)
    form = NEAR.get(tokens.next.word, FILL if "by" in words else ANY_RULE)
    raise tokens.error("there is no sign or keyword", form, tokens.end)


def _placing_words(tokens: Tokens) -> list[int]:
    pairs = enumerate(pairwise(tokens.words))
    return [at for at, pair in pairs if pair in (("apart", "from"), ("together", "with"))]


class _Parser:
    def __init__(self, text: str, names: Names) -> None:
        self.tokens, self._names = Tokens(text), names
        self._amounts = ConditionParser(self.tokens, names)

    def finish(self, form: str) -> None:
        if self.tokens.next.word != "end":
            raise self.tokens.error("these words fit no form", form)

    def pick(self) -> Pick:
        tokens = self.tokens
        kind: Literal["include", "exclude"] = "include" if tokens.accept("include") else "exclude"
        tokens.at = 1
        target = self._amounts.condition() if tokens.accept("where") else self._items()
        return Pick(tokens.text, kind, target)

    def link(self) -> Link:
        tokens = self.tokens
        at = (tokens.find("requires") or tokens.find("excludes"))[0]
        if at and not self._names.has_item(tokens.phrase(0, at)) and self._item_end():
            raise tokens.error("only one item can stand first", "give each a rule of its own")
        first = tokens.take_one(at, "an item", ANY_RULE)
        if tokens.accept("requires", "excludes") == "requires":
            return Link(tokens.text, "requires", first, self._items())
        return Link(tokens.text, "excludes", first, self._items())

    def placing(self) -> Placing:
        tokens, places = self.tokens, _placing_words(self.tokens)
        known = (at for at in places[:_MOST_READINGS] if self._names.has_item(tokens.phrase(0, at)))
        at = next(known, places[0])
        if at and not self._names.has_item(tokens.phrase(0, at)) and self._item_end():
            raise tokens.error("only one item can stand first", "give each a rule of its own")
        first, is_apart = tokens.take_one(at, "an item", ANY_RULE), tokens.words[at] == "apart"
        tokens.at += 2
        others = self._items()
        if others.is_any and not is_apart:
            raise tokens.error("'together with' takes no 'or'", "name one item, or use 'and'", at)
        return Placing(tokens.text, is_apart, first, others)

    def _items(self) -> Items:
        tokens, joints = self.tokens, set()
        names: list[str] = []
        while True:
            end = self._item_end()
            if end is None and not names and not self._ends_with_an_item():
                end = tokens.end  # more likely one name, misspelled
            end = end or next_of(tokens, _JOINTS, tokens.at + 1)
            names.append(tokens.take_one(end, "an item", ANY_RULE))
            if not (joint := tokens.accept(*_JOINTS)):
                return Items(tuple(names), "or" in joints)
            joints.add(joint)
            if len(joints) > 1:
                cure = "give each 'and' a rule of its own"
                raise tokens.error("'and' and 'or' could each come first", cure, tokens.at - 1)

    def _item_end(self) -> int | None:
        return max(known_ends(self.tokens, self._names, Among.ITEMS, _JOINTS), default=None)

    def _ends_with_an_item(self) -> bool:
        tokens = self.tokens
        joints = [at for at in range(tokens.at + 1, tokens.end) if tokens.words[at] in _JOINTS]
        return bool(joints) and self._names.has_item(tokens.phrase(joints[-1] + 1, tokens.end))

    def bonus(self) -> Bonus:
        tokens = self.tokens
        end = tokens.find("adds")[-1]
        joints = [at for at in tokens.find("with") if 0 < at < end - 1]
        if not joints:
            form = "write it as in 'Van with Trailer adds 40'"
            raise tokens.error("'adds' needs two items", form, end)
        readings = [
            (tokens.phrase(0, at), tokens.phrase(at + 1, end)) for at in joints[:_MOST_READINGS]
        ]
        tokens.at = end + 1
        return Bonus(tokens.text, readings, tokens.take_one(tokens.end, "a number", ANY_RULE))

    def fill(self) -> Fill:
        tokens = self.tokens
        places = [at for at in range(1, tokens.end) if tokens[at].word == "by"]
        if not places:
            raise tokens.error("'fill' lacks its 'by'", FILL, tokens.end)
        known = (
            at
            for at in places[:_MOST_READINGS]
            if self._names.has_title(tokens.phrase(at + 1, tokens.end))
        )
        by, slots = next(known, places[-1]), []
        tokens.at = 1
        for end in [*(at for at in tokens.find(",") if at < by), by]:
            slots.append(tokens.take_one(end, "a slot", FILL))
            tokens.at += 1
        return Fill(tokens.text, tuple(slots), tokens.take_one(tokens.end, "a column", FILL))

    def goal(self) -> Total:
        self._amounts.joins_sums = True
        tokens, amount = self.tokens, self._amounts.amount()
        refuse_near_forms(amount, tokens, self._names, is_a_goal=True)
        if not any(isinstance(part, Title | Count) for part in within(amount)):
            raise tokens.error("there is no column here", AMOUNT, 0)
        where = self._amounts.condition() if tokens.accept("where") else None
        return Total(tokens.text, *self._amounts.further_sums(amount, where))

    def limit(self) -> Limit:
        return LimitParser(self.tokens, self._names).limit()
