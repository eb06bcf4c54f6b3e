"""A rule's text -> its parts. The text is only ever matched, never evaluated."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from ksa.errors import InputError
from ksa.model.linear import Sense

_TOKEN = re.compile(r'"((?:[^"]|"")*)"|([<>=!]+|[\u2264\u2265])|([^\s"<>=!\u2264\u2265]+|")')
_SENSES: dict[str, Sense] = {
    **dict.fromkeys(("<=", "=<", "\u2264"), "<="),
    **dict.fromkeys((">=", "=>", "\u2265"), ">="),
    **dict.fromkeys(("=", "=="), "="),
}
_COMPARISONS = {"<": "<", ">": ">"} | {
    sign: sense for sign, sense in _SENSES.items() if sense != "="
}
_CONDITIONS = "write 'where COLUMN is VALUE', 'where COLUMN has VALUE' or 'where COLUMN < NUMBER'"
_KEYWORDS = "include", "exclude", "requires", "excludes", "where", "per", "is"
_MOST_READINGS = 20
_QUOTES = str.maketrans("\u201c\u201d\u201e", '"""')
_FORMS = "write one such as 'Cost <= 9', 'count per Team = 1', 'include Van' or 'A requires B'"


class Where(NamedTuple):
    title: str
    test: str  # "is", "has", or a comparison
    value: str

    @property
    def compares(self) -> bool:
        return self.test not in ("is", "has")


class Sum(NamedTuple):
    text: str
    name: str  # the text before the sign
    title: str | None  # None for the count
    per: str | None
    where: Where | None
    sense: Sense
    limit: str


class Pick(NamedTuple):
    text: str
    kind: Literal["include", "exclude"]
    target: str | Where


class Pair(NamedTuple):
    text: str
    kind: Literal["requires", "excludes"]
    first: str
    second: str


class Bonus(NamedTuple):
    text: str
    readings: list[tuple[str, str]]  # of the two items, since a name may hold a "with"
    amount: str


Rule = Sum | Pick | Pair | Bonus


class _Token(NamedTuple):
    text: str
    kind: str  # "quoted", "sign", "word", or the keyword
    start: int
    end: int


def parse_rule(text: str) -> Rule:
    text = text.strip()
    try:
        return _parse(text, list(_tokens(text.translate(_QUOTES))))
    except InputError as error:
        raise in_rule(text, error) from None


def in_rule(text: str, error: InputError) -> InputError:
    return InputError(f"in the rule {text[:100]!r}, {error}")


def rules_in(text: str) -> list[str]:
    """Of a file with one a line. A # starts a comment, except within quotes or as in "Van #2"."""
    lines = (re.match(r'(?:"[^"]*"|(?!^\s*#|\s#(?:\s|$)).)*', line) for line in text.splitlines())
    return [rule for line in lines if line and (rule := line[0].strip())]


def titles_in(rule: Rule) -> list[str]:
    if isinstance(rule, Sum):
        return list(filter(None, (rule.title, rule.per, rule.where and rule.where.title)))
    return [rule.target.title] if isinstance(rule, Pick) and isinstance(rule.target, Where) else []


def conditions_in(rules: Sequence[Rule]) -> list[Where]:
    parts = (rule.where if isinstance(rule, Sum) else rule[-1] for rule in rules)
    return [part for part in parts if isinstance(part, Where)]


def _tokens(text: str) -> Iterator[_Token]:
    for match in _TOKEN.finditer(text):
        quoted, sign, word = match.groups()
        if word == '"':
            raise InputError("a quote is left open; close it")
        if quoted is not None:
            yield _Token(quoted.replace('""', '"'), "quoted", *match.span())
        elif sign and sign != "!":
            yield _Token(sign, "sign", *match.span())
        else:
            is_keyword = match[0].casefold() in _KEYWORDS
            yield _Token(match[0], match[0].casefold() if is_keyword else "word", *match.span())


def _parse(text: str, tokens: list[_Token]) -> Rule:
    kinds = [token.kind for token in tokens]
    if kinds[:1] in (["include"], ["exclude"]):
        target = _where(tokens[2:]) if kinds[1:2] == ["where"] else _phrase(tokens[1:], "an item")
        return Pick(text, "include" if kinds[0] == "include" else "exclude", target)
    if "sign" in kinds:
        return _sum(text, tokens)
    for kind in "requires", "excludes":
        if kind in kinds:
            first, second = _split(tokens, kind)
            return Pair(text, kind, _phrase(first, "an item"), _phrase(second or [], "an item"))
    words = [token.text.casefold() if token.kind == "word" else None for token in tokens]
    if "adds" in words:
        return _bonus(text, tokens, words)
    from difflib import get_close_matches

    for token in tokens:
        if token.kind == "word" and (
            near := get_close_matches(token.text.lower(), _KEYWORDS[:4], 1, 0.8)
        ):
            raise InputError(f"{token.text!r} is no keyword; did you mean {near[0]!r}?")
    raise InputError(f"there is no sign or keyword; {_FORMS}")


def _bonus(text: str, tokens: list[_Token], words: list[str | None]) -> Bonus:
    end = max(at for at, word in enumerate(words) if word == "adds")
    readings = [
        (_phrase(tokens[:at], "an item"), _phrase(tokens[at + 1 : end], "an item"))
        for at in range(1, end - 1)
        if words[at] == "with"
    ]
    if not readings:
        raise InputError("'adds' needs two items; write it as in 'Van with Trailer adds 40'")
    return Bonus(text, readings[:_MOST_READINGS], _phrase(tokens[end + 1 :], "a number"))


def _sum(text: str, tokens: list[_Token]) -> Sum:
    *earlier, last = (index for index, token in enumerate(tokens) if token.kind == "sign")
    left, sign, right = tokens[:last], tokens[last], tokens[last + 1 :]
    condition = _split(left, "where")[1] or []
    if len(earlier) > min(1, sum(token.kind == "sign" for token in condition)):
        raise InputError(
            "there are two signs; give each limit a rule of its own, "
            "and put a title that holds a sign in double quotes"
        )
    if sign.text not in _SENSES:
        if condition and not earlier and not any(map(_is_a_test, condition)):
            raise InputError("the limit is missing; write it as in 'count where Price > 9 <= 2'")
        raise InputError(
            f"the sign {sign.text} is not known for a sum; use <=, >= or =, "
            "or for each item a rule such as 'exclude where Games < 20'"
        )
    if any(token.kind in ("per", "where") for token in right):
        raise InputError("the limit must come last; write it as in 'Staff per Team <= 10'")
    left, where = _split(left, "where")
    amount, group = _split(left, "per")
    is_count = [(token.text.casefold(), token.kind) for token in amount] == [("count", "word")]
    return Sum(
        text,
        text[: sign.start].strip(),
        None if is_count else _phrase(amount, "a column or 'count'"),
        None if group is None else _phrase(group, "a column after 'per'"),
        None if where is None else _where(where),
        _SENSES[sign.text],
        _phrase(right, "a number"),
    )


def _is_a_test(token: _Token) -> bool:
    return token.kind in ("is", "sign") or (token.kind, token.text.casefold()) == ("word", "has")


def _where(tokens: Sequence[_Token]) -> Where:
    """`has` is no keyword, and `is` comes before the others, so a title or value may hold them."""
    tests = [
        at for at, token in enumerate(tokens) if _is_a_test(token) and (at or token.kind != "word")
    ]
    if not tests:
        raise InputError(f"'where' lacks its 'is'; {_CONDITIONS}")
    at = min(tests, key=lambda at: ("is", "sign", "word").index(tokens[at].kind))
    if tokens[at].kind == "sign" and tokens[at].text not in _COMPARISONS:
        raise InputError(f"'where' takes no {tokens[at].text}; {_CONDITIONS}")
    test = _COMPARISONS.get(tokens[at].text, tokens[at].text.casefold())
    title = _phrase(tokens[:at], "a column after 'where'")
    return Where(title, test, _phrase(tokens[at + 1 :], f"a value after {test!r}"))


def _split(tokens: Sequence[_Token], kind: str) -> tuple[list[_Token], list[_Token] | None]:
    """Around the first token of this kind."""
    for index, token in enumerate(tokens):
        if token.kind == kind:
            return list(tokens[:index]), list(tokens[index + 1 :])
    return list(tokens), None


def _phrase(tokens: Sequence[_Token], what: str) -> str:
    if not tokens:
        raise InputError(f"{what} is missing; {_FORMS}")
    rest = (" " * (after.start > before.end) + after.text for before, after in pairwise(tokens))
    return tokens[0].text + "".join(rest)
