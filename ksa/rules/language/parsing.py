"""This module parses rules and goals.

The lines of this grammar are methods here, in limits.py and in amounts.py.

    rule      = pick | limit | link | bonus | fill
    pick      = ("include" | "exclude") ("where" condition | items)
    link      = ITEM ("requires" | "excludes") items
    items     = ITEM {"or" ITEM} | ITEM {"and" ITEM}
    bonus     = ITEM "with" ITEM "adds" NUMBER
    fill      = "fill" VALUE {"," VALUE} "by" TITLE
    limit     = ("average" amount ["by" amount] | "share" "of" amount) scope SIGN NUMBER
              | amount scope SIGN (NUMBER | amount scope [("+" | "-") NUMBER])
    scope     = ["per" TITLE] ["where" condition]
    goal      = amount ["where" condition]
    target    = goal "=" NUMBER

    amount    = ["-"] product {("+" | "-") product}
    product   = factor {"*" factor}
    factor    = TITLE | "count" | NUMBER | "(" amount ")"
    condition = clause {"and" clause} | clause {"or" clause}
    clause    = TITLE ("is" | "has") ["not"] VALUE {"or" VALUE} | comparison | "(" condition ")"
    comparison = amount ("<" | "<=" | ">" | ">=") amount

An ITEM, a TITLE or a VALUE is the longest that the table has, so no parser library fits.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

from ksa.errors import InputError
from ksa.rules.language.amounts import SENSES, AmountParser
from ksa.rules.language.forms import AMOUNT, ANY_RULE, FILL, NEAR, refuse_near_forms
from ksa.rules.language.limits import LimitParser, refuse_lone_numbers
from ksa.rules.language.names import Names, ends_before, longest
from ksa.rules.language.parts import (
    Bonus,
    Count,
    Fill,
    Items,
    Limit,
    Link,
    Pick,
    Rule,
    Title,
    Total,
    within,
)
from ksa.rules.language.tokens import KEYWORDS, Tokens

Kind = Literal["pick", "limit", "link", "bonus", "fill"]

_MOST_READINGS = 20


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


def parse_rule(text: str, names: Names) -> Rule:
    with in_rule(text):
        parser = _Parser(text, names)
        rule: Rule = getattr(parser, _kind(parser.tokens))()
        parser.finish(ANY_RULE)
        return rule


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
    words = [tokens[at].word for at in range(tokens.end)]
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
    from difflib import get_close_matches

    for at, word in enumerate(words):
        if tokens[at].kind == "word" and (near := get_close_matches(word, KEYWORDS[:4], 1, 0.8)):
            problem = f"{tokens[at].text!r} is no keyword"
            raise tokens.error(problem, f"did you mean {near[0]!r}?", at)
    form = NEAR.get(tokens.next.word, FILL if "by" in words else ANY_RULE)
    raise tokens.error("there is no sign or keyword", form, tokens.end)


class _Parser:
    def __init__(self, text: str, names: Names) -> None:
        self.tokens, self._names = Tokens(text), names
        self._amounts = AmountParser(self.tokens, names)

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
        if (
            at
            and not self._names.has_item(tokens.phrase(0, at))
            and longest(tokens, ends_before(tokens, ("and", "or")), self._names.has_item)
        ):
            raise tokens.error("only one item can stand first", "give each a rule of its own")
        first = tokens.take_one(at, "an item", ANY_RULE)
        if tokens.accept("requires", "excludes") == "requires":
            return Link(tokens.text, "requires", first, self._items())
        return Link(tokens.text, "excludes", first, self._items())

    def _items(self) -> Items:
        tokens, joints = self.tokens, set()
        names: list[str] = []
        while True:
            ends = ends_before(tokens, ("and", "or")) or [tokens.end]
            end = longest(tokens, ends, self._names.has_item)
            if end is None and not names and not self._names.has_item(self._last_of(ends)):
                end = tokens.end  # more likely one name, misspelled
            names.append(tokens.take_one(end or ends[0], "an item", ANY_RULE))
            if not (joint := tokens.accept("and", "or")):
                return Items(tuple(names), "or" in joints)
            joints.add(joint)
            if len(joints) > 1:
                cure = "give each 'and' a rule of its own"
                raise tokens.error("'and' and 'or' could each come first", cure, tokens.at - 1)

    def _last_of(self, ends: list[int]) -> str:
        return self.tokens.phrase(ends[-2] + 1, ends[-1]) if len(ends) > 1 else ""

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
        tokens, amount = self.tokens, self._amounts.amount()
        refuse_near_forms(amount, tokens, self._names, is_a_goal=True)
        if not any(isinstance(part, Title | Count) for part in within(amount)):
            raise tokens.error("there is no column here", AMOUNT, 0)
        where = self._amounts.condition() if tokens.accept("where") else None
        return Total(tokens.text, amount, where)

    def limit(self) -> Limit:
        return LimitParser(self.tokens, self._names).limit()
