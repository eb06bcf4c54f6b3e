"""The page has no command line, so each option that a message names becomes a button there."""

import re
from typing import NamedTuple

from ksa.views.labels import in_plain_words
from ksa.web.fields import TABS, Field, fields_of

_FLAG = re.compile(r"--(no-header|[a-z]+(?:-[a-z]+)*)(?: ('[^']*'|[a-z]+\b|[.,](?= |$)))?")
_QUOTED = r"""(?<!\w)'[^']*'|"[^"]*\""""
_BAD_CELL = r", ((?:line|row) \d+), column .*: .* is not a finite number"
_FIELDS = {
    "no_header": "header",
    "maximize": "goal",
    "minimize": "goal",
    "closest": "target",
    "profit_column": "goal",
    "bin_column": "size_column",
}
_NAMES = {
    "goal": "Goal",
    "weight_column": "Budget's column",
    "capacity": "Budget",
    "bins": "Table of stock",
}
_PLAIN_WORDS = {
    "choose": {
        "capacity": "budget",
        "the weight": "the budget's column",
        "the profit": "the goal",
        "feasible": "possible",
    },
    "pack": {"kerf": "loss at each cut"},
}
_RULE = Field("rule", "Rules")


class Button(NamedTuple):
    """Leads to a field, and fills it if it has a value."""

    words: str
    field: str
    value: str | None = None


def reworded(message: str, tab: str) -> tuple[str, list[Button]]:
    """Gives the cause with the cures that need no option, and a button for each other cure."""
    fields = {**fields_of(tab), "rule": _RULE, "rules": _RULE} if tab in TABS else {}
    message = re.sub(r"'(--(?:requires|conflicts)-column [^']*)'", _in_words, message)
    cause, *cures = _outside_quotes(message, r"; ")
    sentences, buttons = [_FLAG.sub(lambda flag: _named(flag, fields), cause)], []
    for cure in cures:
        found = [[_button(flag, fields) for flag in _FLAG.finditer(own)] for own in _clauses(cure)]
        kept = [own for own, flags in zip(_clauses(cure), found, strict=True) if not any(flags)]
        buttons += [button for flags in found for button in flags if button]
        sentences += [", or ".join(kept)] * bool(kept)
    if tab == "choose" and (bad := re.search(_BAD_CELL, cause)):
        buttons.append(Button(f"Leave {bad[1]} out", _RULE.name, f"exclude {bad[1]}"))
    plain = _PLAIN_WORDS.get(tab, {})
    words = "|".join([_QUOTED, *(rf"(?<![\w-]){word}(?![\w.])" for word in plain)])
    text = re.sub(words, lambda own: plain.get(own[0], own[0]), "; ".join(sentences))
    return text, list(dict.fromkeys(buttons))


def _outside_quotes(text: str, separator: str) -> list[str]:
    ends = [own for own in re.finditer(f"{_QUOTED}|({separator})", text) if own[1]]
    starts = [0, *(own.end() for own in ends)]
    return [text[a:b] for a, b in zip(starts, [*(own.start() for own in ends), None], strict=True)]


def _clauses(cure: str) -> list[str]:
    return _outside_quotes(cure, r", or ")


def _in_words(rule: re.Match[str]) -> str:
    return in_plain_words(rule[1])


def _field_of(flag: re.Match[str], fields: dict[str, Field]) -> Field | None:
    name = flag[1].replace("-", "_")
    return fields.get(_FIELDS.get(name, name))


def _named(flag: re.Match[str], fields: dict[str, Field]) -> str:
    if (field := _field_of(flag, fields)) is None:
        return flag[0]
    return f"the field {_NAMES.get(field.name, field.label)}{flag[0][len(flag[1]) + 2 :]}"


def _button(flag: re.Match[str], fields: dict[str, Field]) -> Button | None:
    if (field := _field_of(flag, fields)) is None:
        return None
    given = "no" if flag[1] == "no-header" else flag[2] or ""
    label, value = _NAMES.get(field.name, field.label), given.strip("'")
    if value in field.choices:
        return Button(f"{label}: {field.choices[value].lower()}", field.name, value)
    if given.startswith("'") and field.kind != "file" and field is not _RULE:
        return Button(f"{label}: {value}", field.name, value)
    return Button(f"Go to {label}", field.name)
