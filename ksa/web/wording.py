"""The page has no command line, so each option that a message names becomes a button there."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ksa.views.labels import in_plain_words
from ksa.web.fields import TABS, Field, fields_of

_FLAG = re.compile(r"--(no-header|[a-z]+(?:-[a-z]+)*)(?: ('[^']*'|[a-z]+\b|[.,](?= |$)))?")
_FIELDS = {
    "no_header": "header",
    "maximize": "goal",
    "minimize": "goal",
    "closest": "target",
    "profit_column": "goal",
    "bin_column": "size_column",
}
_NAMES = {"goal": "Goal", "weight_column": "Budget's column", "capacity": "Budget"}
_RULE = Field("rule", "rule")


class Part(NamedTuple):
    """Holds plain words, or a button that leads to a field and may fill it with a value."""

    words: str
    field: str = ""
    value: str | None = None


def parts_of(message: str, tab: str) -> Iterator[Part]:
    fields = {**fields_of(tab), "rule": _RULE, "rules": _RULE} if tab in TABS else {}
    message = re.sub(r"'(--(?:requires|conflicts)-column [^']*)'", _in_words, message)
    done = 0
    for flag in _FLAG.finditer(message):
        name = flag[1].replace("-", "_")
        if field := fields.get(_FIELDS.get(name, name)):
            yield Part(message[done : flag.start()])
            part = _button(field, "no" if name == "no_header" else flag[2] or "")
            done = flag.end(1) if part.value is None or name == "no_header" else flag.end()
            yield part
    yield Part(message[done:])


def _in_words(rule: re.Match[str]) -> str:
    return in_plain_words(rule[1])


def _button(field: Field, given: str) -> Part:
    label, value = _NAMES.get(field.name, field.label), given.strip("'")
    if value in field.choices:
        return Part(f"{label}: {field.choices[value].lower()}", field.name, value)
    if given.startswith("'") and field.kind != "file" and field is not _RULE:
        return Part(f"{label}: {value}", field.name, value)
    return Part(label, field.name)
