"""The text of an MPS file is cut into sections, and their lines into fields, here."""

import re
from typing import NamedTuple

from ksa.formats.programs.draft import CUT_OFF, ONLY_LINEAR, Draft, shown

_TABLES = {"ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}
_SETTINGS = {"NAME", "OBJSENSE", "OBJSENS", "OBJNAME"}  # the value may follow on the same line
_UNSUPPORTED = re.compile(
    r"SOS|SETS|QUADOBJ|QC?MATRIX|[QC]SECTION|INDICATORS|GENCONS|PWL(OBJ|NAM|CON)|LAZYCONS"
    r"|USERCUTS|(DELAYED|MODEL)(ROWS|CUTS)|SCENARIOS"
)
# Fixed format: six fields with blanks between them, and perhaps a card's number at the end.
_CARD = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12}) {11}.{0,8}")


class Section(NamedTuple):
    title: str
    line: int
    lines: list[tuple[int, str]]  # each with its number


def sections_of(text: str, draft: Draft) -> list[Section]:
    """Gives the sections before ENDATA, without comments. PuLP's comment counts as OBJSENSE."""
    sections: list[Section] = []
    senses = []
    for number, line in enumerate(text.split("\n"), 1):
        if line.startswith("*SENSE:"):
            senses.append(Section("OBJSENSE", number, [(number, line.partition(":")[2])]))
        if not line or line[0] == "*" or line.isspace():
            continue
        if title := "" if line[0].isspace() else _title(line):
            rest = line[len(line.split()[0]) :].strip()
            sections.append(Section(title, number, [(number, rest)] if rest else []))
        elif sections:
            sections[-1].lines.append((number, line))
        else:
            raise draft.error(number, "this stands before any section; begin with NAME or ROWS")
    _check_the_end(sections, text, draft)
    for title, number, lines in sections:
        is_harmless = not lines and _UNSUPPORTED.fullmatch(title)
        if title not in _TABLES | _SETTINGS and not is_harmless:
            raise draft.error(number, f"the section {shown(title)} is not supported; {ONLY_LINEAR}")
    return senses + sections[:-1]


def fixed_fields(line: str) -> list[str]:
    """Gives the fields that are filled, or none if the line does not keep to the columns."""
    card = _CARD.fullmatch(line.rstrip().ljust(72))
    return [field.strip() for field in card.groups() if not field.isspace()] if card else []


def _title(line: str) -> str:
    """Gives the title of the section that this line opens, or "" if it is data.

    Free format lets data begin in the first column too, so not every such line is a title.
    """
    first, *others = line.upper().split()
    if not others:
        return "" if first.startswith(("MAX", "MIN")) else first
    is_title = first in _SETTINGS or _UNSUPPORTED.fullmatch(first)
    return first if is_title else ""


def _check_the_end(sections: list[Section], text: str, draft: Draft) -> None:
    ends = [section for section in sections if section.title == "ENDATA"]
    if not ends:
        raise draft.error(text.rstrip().count("\n") + 1, f"the file has no ENDATA, {CUT_OFF}")
    if ends[0] is not sections[-1] or ends[0].lines:  # a quadratic objective may stand there
        raise draft.error(ends[0].line, "the file goes on after ENDATA; delete the rest")
