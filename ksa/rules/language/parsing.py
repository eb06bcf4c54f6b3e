"""The grammar of rules and goals. Each of its lines is a method, here or in amounts.py.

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
from ksa.rules.language.names import Names, ends_before, first_stop, is_a_number, longest
from ksa.rules.language.parts import (
    Amount,
    Bonus,
    Constant,
    Count,
    Fill,
    Items,
    Limit,
    Link,
    Operation,
    Pick,
    Rule,
    Title,
    Total,
    Where,
    within,
)
from ksa.rules.language.tokens import KEYWORDS, Tokens

Kind = Literal["pick", "limit", "link", "bonus", "fill"]

_MOST_READINGS = 20
_FORMS = "write one such as 'Cost <= 9', 'count per Team = 1', 'include Van' or 'A requires B'"
_FILL = "write it as in 'fill GK, DEF, DEF by Position'"
_AVERAGE = "write it as in 'average Risk <= 3' or 'average Yield by Cost >= 4.5'"
_SHARE = (
    "write it as in 'share of Cost where Team is Ops >= 30%' or 'share of count per Team <= 25%'"
)
# What people write for a form, and the form.
_NEAR_FORMS = {
    **dict.fromkeys(("avg", "mean", "weighted", "averge", "avarage"), _AVERAGE),
    **dict.fromkeys(("share", "percent", "percentage", "fraction", "proportion"), _SHARE),
    **dict.fromkeys(("sum", "total"), "a column stands for its sum, as in 'Cost <= 9'"),
    "number": "write it as in 'count <= 3' or 'count where Team is Ops <= 3'",
}


@contextmanager
def in_rule(text: str, what: str = "the rule") -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"in {what} {text[:100]!r}, {error}") from None


def kind_of(text: str) -> Kind:
    """No name is needed for that."""
    with in_rule(text):
        return _kind(Tokens(text))


def parse_rule(text: str, names: Names) -> Rule:
    with in_rule(text):
        parser = _Parser(text, names)
        rule: Rule = getattr(parser, _kind(parser.tokens))()
        parser.finish(_FORMS)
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
    _refuse_lone_numbers(goal.amount, tokens, 0)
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
    form = _AVERAGE if words[:1] == ["average"] else _FILL if "by" in words else _FORMS
    form = _NEAR_FORMS.get(tokens.next.word, form)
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
        first = self._phrase(at, "an item")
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
            names.append(self._phrase(end or ends[0], "an item"))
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
        end = max(
            at for at in range(tokens.end) if tokens[at].word == "adds" and self._is_alone(at)
        )
        joints = [
            at for at in range(1, end - 1) if tokens[at].word == "with" and self._is_alone(at)
        ]
        if not joints:
            form = "write it as in 'Van with Trailer adds 40'"
            raise tokens.error("'adds' needs two items", form, end)
        readings = [
            (tokens.phrase(0, at), tokens.phrase(at + 1, end)) for at in joints[:_MOST_READINGS]
        ]
        tokens.at = end + 1
        return Bonus(tokens.text, readings, self._phrase(tokens.end, "a number"))

    def fill(self) -> Fill:
        tokens = self.tokens
        places = [at for at in range(1, tokens.end) if tokens[at].word == "by"]
        if not places:
            raise tokens.error("'fill' lacks its 'by'", _FILL, tokens.end)
        known = (
            at
            for at in places[:_MOST_READINGS]
            if self._names.has_title(tokens.phrase(at + 1, tokens.end))
        )
        by, slots = next(known, places[-1]), []
        tokens.at = 1
        for end in [*(at for at in tokens.find(",") if at < by), by]:
            slots.append(self._phrase(end, "a slot", _FILL))
            tokens.at += 1
        return Fill(tokens.text, tuple(slots), self._phrase(tokens.end, "a column", _FILL))

    def goal(self) -> Total:
        tokens, amount = self.tokens, self._amounts.amount()
        self._refuse_near_forms(amount, is_a_goal=True)
        where = self._amounts.condition() if tokens.accept("where") else None
        return Total(tokens.text, amount, where)

    def limit(self) -> Limit:
        tokens, amounts = self.tokens, self._amounts
        kind: Literal["sum", "average", "share"] = "sum"
        by, form, amounts.reserved_signs = None, _FORMS, 1
        if not amounts.title_end() and tokens.accept("average"):
            kind, form = "average", _AVERAGE
            if not amounts.title_end("by"):
                tokens.accept("of")
        elif not amounts.title_end() and (tokens[0].word, tokens[1].word) == ("share", "of"):
            kind, form, tokens.at = "share", _SHARE, 2
        amount = amounts.amount(*["by"] * (kind == "average"))
        self._refuse_near_forms(amount)
        if kind == "average" and tokens.accept("by"):
            by = amounts.amount()
        per, where = self._scope()
        total, sign = Total(tokens.as_typed(0, tokens.at), amount, where), tokens.next
        if sign.word != "sign":
            raise tokens.error("a sign should follow here", form)
        if isinstance(amount, Constant) or kind != "average":
            _refuse_lone_numbers(amount, tokens, 0)
        if sign.text not in SENSES and len(tokens.find("sign")) > 1 and not tokens.find("where"):
            raise _two_signs(tokens, tokens.at)
        if sign.text not in SENSES:
            raise tokens.error(
                f"the sign {sign.text} is not known for a sum",
                "use <=, >= or =, or for each item a rule such as 'exclude where Games < 20'",
            )
        if kind == "share" and per is None and where is None:
            raise tokens.error("a share needs a 'where' or a 'per'", _SHARE)
        tokens.at, amounts.reserved_signs = tokens.at + 1, 0
        rule = Limit(tokens.text, kind, total, per, SENSES[sign.text], None, by=by)
        return self._with_the_other_side(rule, form)

    def _with_the_other_side(self, rule: Limit, form: str) -> Limit:
        tokens, first = self.tokens, self.tokens.at
        end = first_stop(tokens, ("per", "where", "sign"))
        if end == first or self._is_meant_as_a_number(end):
            rule = rule._replace(number=self._phrase(end, "a number", form))
        elif rule.kind != "sum":
            raise tokens.error(f"the limit of this {rule.kind} must be a number", form)
        else:
            rule = self._with_another_total(rule)
        if tokens.next.word == "sign":
            raise _two_signs(tokens, tokens.at)
        if tokens.next.word in ("per", "where"):
            form = "write it as in 'Staff per Team <= 10' or 'count <= 2 * count where Role is QB'"
            raise tokens.error("the limit must come last", form)
        return rule

    def _is_meant_as_a_number(self, end: int) -> bool:
        tokens, text = self.tokens, self.tokens.phrase(self.tokens.at, end)
        has_operators = any(at < end for at in tokens.find("+", "-", "*", "/"))
        is_dressed = is_a_number(tokens.next.text) and not has_operators
        return is_a_number(text) or (is_dressed and not self._names.has_title(text))

    def _with_another_total(self, rule: Limit) -> Limit:
        tokens, first, number = self.tokens, self.tokens.at, None
        amount = self._amounts.other_side()
        per, where = self._scope()
        if per is not None and per.casefold() != (rule.per or "").casefold():
            form = "write it as in 'count per Team where Role is WR >= count where Role is QB'"
            raise tokens.error("'per' belongs on the left, where it covers both sides", form, first)
        if tokens.next.word in ("+", "-"):
            number = tokens.take(tokens.at + 1) + self._phrase(tokens.end, "a number")
        elif where is None:
            amount, number = _without_its_last_number(amount)
        _refuse_lone_numbers(amount, tokens, first)
        return rule._replace(
            number=number, other=Total(tokens.as_typed(first, tokens.at), amount, where)
        )

    def _scope(self) -> tuple[str | None, Where | None]:
        tokens, per, where = self.tokens, self._per(), None
        if tokens.accept("where"):
            signs = tokens.find("sign")
            is_strict = len(signs) == 1 and tokens[signs[0]].text in ("<", ">")
            is_alone = first_stop(tokens, ("is", "has", "sign")) in signs
            if self._amounts.reserved_signs and is_strict and is_alone:
                form = "write it as in 'count where Price > 9 <= 2'"
                raise tokens.error("the limit is missing", form, tokens.end)
            where = self._amounts.condition()
        return per or self._per(), where

    def _per(self) -> str | None:
        tokens = self.tokens
        if not tokens.accept("per"):
            return None
        return self._phrase(first_stop(tokens, ("where", "sign")), "a column after 'per'")

    def _phrase(self, end: int, what: str, form: str = _FORMS) -> str:
        if end <= self.tokens.at:
            raise self.tokens.error(f"{what} is missing", form)
        return self.tokens.take(end)

    def _is_alone(self, at: int) -> bool:
        """Whether it is a whole word, and no part of one such as Van-with-hook."""
        tokens = self.tokens
        sides = (
            (at - 1, tokens[at - 1].end == tokens[at].start),
            (at + 1, tokens[at].end == tokens[at + 1].start),
        )
        return not any(touches and len(tokens[other].kind) == 1 for other, touches in sides)

    def _refuse_near_forms(self, amount: Amount, is_a_goal: bool = False) -> None:
        """Such as 'mean Risk', where Risk is a column."""
        if not isinstance(amount, Title) or self._names.has_title(amount.text):
            return
        word, _, rest = amount.text.casefold().replace("(", " ").strip(")").partition(" ")
        form = _NEAR_FORMS.get(word, _AVERAGE if word == "average" else None)
        if form and (self._names.has_title(rest.strip().removeprefix("of ")) or "count" in rest):
            if is_a_goal and form in (_AVERAGE, _SHARE):
                cure = "make it a rule, or fix the count with one and use the sum"
                raise self.tokens.error("a goal is a sum, not an average or a share", cure, 0)
            raise self.tokens.error(f"there is no column {amount.text!r}", form, 0)


def _without_its_last_number(amount: Amount) -> tuple[Amount, str | None]:
    if isinstance(amount, Operation) and amount.operator == "+":
        rest = amount._replace(parts=amount.parts[:-1])
        match amount.parts[-1]:
            case Constant(text):
                return rest, text
            case Operation("-", (Constant(text),)):
                return rest, f"-{text}"
    return amount, None


def _refuse_lone_numbers(amount: Amount, tokens: Tokens, at: int) -> None:
    """In 'Cost + 5 <= 100', the 5 might count once or for each item."""
    if not _has_a_lone_number(amount):
        return
    if any(isinstance(part, Title | Count) for part in within(amount)):
        cure = "for each item, write it as in '5 * count'; for once, put it last in the limit"
        raise tokens.error("a number alone could count once, or for each item", cure, at)
    if len(signs := [at for at in range(tokens.end) if tokens[at].word == "sign"]) > 1:
        raise _two_signs(tokens, signs[1])
    cure = "put the column first and one number last, as in 'Cost <= 9'"
    raise tokens.error("there is no column here", cure, at)


def _has_a_lone_number(amount: Amount) -> bool:
    if not isinstance(amount, Operation):
        return isinstance(amount, Constant)
    return (all if amount.operator == "*" else any)(map(_has_a_lone_number, amount.parts))


def _two_signs(tokens: Tokens, at: int) -> InputError:
    cure = "give each limit a rule of its own, and put a title that holds a sign in double quotes"
    return tokens.error("there are two signs", cure, at)
