"""This tells LP and MPS files from all others, by their first and last lines."""

import re
from typing import Literal

_SAMPLE_CHARACTERS = 1 << 16
_FIRST_CONTENT = re.compile(r"(?m)^[^\S\n]*[^\s\\*]")
_MPS_START = re.compile(
    r"(?i)((NAME|OBJSENSE?|OBJNAME)\b.*\n(\S+\n)?){0,3}ROWS\n([NLGE][ \t]+\S|COLUMNS\n)"
)
_LP_START = re.compile(r"(?i)(max|min)(imi[sz]e|imum)?\s(?!\s*:)")
# A title that stands alone, a named row, or a long sum.
_LP_SIGN = re.compile(
    r"(?im)^(subject to:?|such that|s\.t\.|st|bounds?|bin(ary|aries)?|gen(erals?)?)$"
    r"|\A\w+\s+[^\s:]+ ?:|^(subject to|st|s\.t\.) .*[<>=]|(\s[-+] [^-+]{1,300}){3}"
)
_FORMULA = re.compile(r"[<>=]|(^|\s)[-+](\s|[0-9]\S* [^\W\d])")  # as in "- x" or "+3 x"
_NUMBER_CELL = re.compile(r"[-+]?[0-9.]+")


def program_format(text: str) -> Literal["lp", "mps"] | None:
    """Names the format of a solver's model, even one that is cut off or has a fault."""
    first = _FIRST_CONTENT.search(text)
    if not first:
        return None
    head = text[first.start() : first.start() + _SAMPLE_CHARACTERS]
    lines = _lines(head)
    if _MPS_START.match("\n".join(line for line in lines if line[0] != "*")):
        return "mps"
    head = "\n".join(lines)
    if not (_LP_START.match(head) and _LP_SIGN.search(head)):
        return None
    has_end = "".join(_lines(text[-_SAMPLE_CHARACTERS:])[-1:]).lower() == "end"
    # A table may stand below a heading such as "Maximize profit: ...".
    return "lp" if has_end or not any(map(_is_table_row, lines)) else None


def _lines(sample: str) -> list[str]:
    lines = (line.partition("\\")[0].strip() for line in sample.split("\n"))
    return list(filter(None, lines))


def _is_table_row(line: str) -> bool:
    if _FORMULA.search(line):
        return False
    cells = re.split(r'[\s,;|"]+', line)
    return len(cells) > 1 and any(map(_NUMBER_CELL.fullmatch, cells))
