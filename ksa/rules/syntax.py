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
_KEYWORDS = "include", "exclude", "requires", "excludes", "where", "per", "is"
_QUOTES = str.maketrans("\u201c\u201d\u201e", '"""')
_FORMS = "write one such as 'Cost <= 9', 'count per Team = 1', 'include Van' or 'A requires B'"


class Where(NamedTuple):
    title: str
    value: str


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


Rule = Sum | Pick | Pair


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
    from difflib import get_close_matches

    for token in tokens:
        if token.kind == "word" and (
            near := get_close_matches(token.text.lower(), _KEYWORDS[:4], 1, 0.8)
        ):
            raise InputError(f"{token.text!r} is no keyword; did you mean {near[0]!r}?")
    raise InputError(f"there is no sign or keyword; {_FORMS}")


def _sum(text: str, tokens: list[_Token]) -> Sum:
    sign, *further = (token for token in tokens if token.kind == "sign")
    if further:
        raise InputError(
            "there are two signs; give each limit a rule of its own, "
            "write 'where COLUMN is VALUE', and put a title that holds a sign in double quotes"
        )
    if sign.text not in _SENSES:
        raise InputError(f"the sign {sign.text} is not known; use <=, >= or =")
    left, right = _split(tokens, "sign")
    if any(token.kind in ("per", "where") for token in right or ()):
        raise InputError("the limit must come last; write it as in 'Staff per Team <= 10'")
    left, condition = _split(left, "where")
    amount, group = _split(left, "per")
    is_count = [(token.text.casefold(), token.kind) for token in amount] == [("count", "word")]
    return Sum(
        text,
        text[: sign.start].strip(),
        None if is_count else _phrase(amount, "a column or 'count'"),
        None if group is None else _phrase(group, "a column after 'per'"),
        None if condition is None else _where(condition),
        _SENSES[sign.text],
        _phrase(right or [], "a number"),
    )


def _where(tokens: Sequence[_Token]) -> Where:
    title, value = _split(tokens, "is")
    if value is None:
        raise InputError("'where' lacks its 'is'; write 'where COLUMN is VALUE'")
    return Where(_phrase(title, "a column after 'where'"), _phrase(value, "a value after 'is'"))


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
