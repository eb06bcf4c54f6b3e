"""The text of an LP file is cut into its sections here, without its comments."""

import re
from typing import NamedTuple

from ksa.formats.programs.draft import CUT_OFF, ONLY_LINEAR, Draft, shown

_TITLES = {
    "max": r"max(imi[sz]e|imum)?",
    "min": r"min(imi[sz]e|imum)?",
    "rows": r"(subject\s+to|such\s+that)(\s*:)?|s\.t\.:?|st\.?",
    "other": (
        r"general\s+constraints?|gen\s+cons|gencons|lazy\s+constraints|user\s+cuts"
        r"|semi([- ](continuous|integers?)|s)?|sos[12]?|pwl(obj)?|scenario"
    ),
    "bounds": r"bounds?",
    "general": r"gen(erals?)?|integers?",
    "binary": r"bin(ary|aries)?",
    "end": r"end",
}
# Before a colon, a comparison or `free`, the word names a row or a variable.
_TITLE = re.compile(
    r"(?i)(?:{})(?!\S)(?!\s*[:<>=]|\s+free$)".format(
        "|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _TITLES.items())
    )
)
_GLUED_COMMENT = re.compile(r"[^\\]*\w\\\w")


class Section(NamedTuple):
    kind: str
    title: str
    line: int
    lines: list[tuple[int, str]]  # each with its number


def sections_of(text: str, draft: Draft) -> list[Section]:
    """Gives the objective, and then the other sections before End."""
    lines = _lines(text, draft)
    if not lines or lines[-1][1].lower() != "end":
        line = lines[-1][0] if lines else 1
        raise draft.error(line, f"the file's last line is not End, {CUT_OFF}")
    sections: list[Section] = []
    for number, content in lines[:-1]:
        title = _TITLE.match(content)
        if title and title.lastgroup in _kinds_after(len(sections)):
            sections.append(Section(str(title.lastgroup), title[0], number, []))
            content = content[title.end() :]
        elif not sections:
            break
        if content:
            sections[-1].lines.append((number, content))
    if not sections:
        raise draft.error(lines[0][0], "there is no objective; begin with Maximize or Minimize")
    _refuse_the_unknown(sections, draft)
    return sections


def _kinds_after(count: int) -> tuple[str, ...]:
    """Gives the kinds of section that may open after so many others.

    A keyword that cannot open a section here is a name, such as `max`, `st` or `end`.
    """
    if count == 0:
        return "max", "min"
    anywhere = "bounds", "general", "binary", "other"
    return ("rows", *anywhere) if count == 1 else anywhere


def _lines(text: str, draft: Draft) -> list[tuple[int, str]]:
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        if "\\" in line and _GLUED_COMMENT.match(line):
            problem = "a backslash within a word begins a comment"
            draft.doubt(number, problem, "if it is part of a name, rename that")
        if content := line.partition("\\")[0].strip():
            lines.append((number, content))
    return lines


def _refuse_the_unknown(sections: list[Section], draft: Draft) -> None:
    for line, content in sections[0].lines[:1]:
        if content.strip().lower().startswith("multi-objective"):
            raise draft.error(line, f"the model has several objectives; {ONLY_LINEAR}")
    for kind, title, line, lines in sections:
        is_scenario = title.lower() == "scenario"  # even an empty one owns the sections after it
        if kind == "other" and (lines or is_scenario):
            raise draft.error(line, f"the section {shown(title)} is not supported; {ONLY_LINEAR}")
