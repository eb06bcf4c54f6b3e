"""Which of a table's columns are the profit, the weight, the name and the quantity."""

import re
from collections.abc import Sequence

from ksa.errors import InputError
from ksa.formats.options import ReadOptions

_WORDS = {
    "profit": ("profit", "value", "benefit", "utility"),
    "weight": ("weight", "cost", "size"),
    "quantity": ("quantity", "quantities", "qty", "copies"),
}
_WHOLE_TITLES = {"profit": ("p", "v"), "weight": ("w",), "quantity": ("count", "stock")}
_NAMES = ("name", "item", "project", "product", "title", "label", "description", "id")
_DERIVED = {"ratio", "density", "cumulative", "rank", "center", "centre", "code", "type", "id"}
_NO_COLUMN = "none"


def _words(title: str) -> list[str]:
    """Without units in brackets; weightKg and weight_kg both give weight, kg."""
    title = re.sub(r"\(.*?\)|\[.*?\]", " ", title[:200])
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).casefold())


def _role(title: str) -> str | None:
    words = _words(title)
    for role, titles in _WHOLE_TITLES.items():
        if " ".join(words) in titles:
            return role
    singular = {*words, *(word.removesuffix("s") for word in words)}
    roles = [role for role, names in _WORDS.items() if singular.intersection(names)]
    rate = ("per" in words or "/" in title) and not singular & {"unit", "item", "piece", "copy"}
    return roles[0] if len(roles) == 1 and not rate and not singular & _DERIVED else None


def _matches(header: Sequence[str], role: str, options: ReadOptions) -> list[int]:
    given = getattr(options, f"{role}_column")
    if given is None:
        return [index for index, title in enumerate(header) if _role(title) == role]
    wanted = str(given).strip().casefold()
    found = [index for index, title in enumerate(header) if title.casefold() == wanted]
    if not found and wanted.isdecimal() and 1 <= int(wanted[:9]) <= len(header):
        return [int(wanted) - 1]
    return found


def header_score(row: Sequence[str], options: ReadOptions) -> int:
    """How many of the profit and the weight this row could name, each in a column of its own."""
    profit, weight = (set(_matches(row, role, options)) for role in ("profit", "weight"))
    return min(bool(profit) + bool(weight), len(profit | weight))


def find_columns(header: Sequence[str], where: str, options: ReadOptions) -> dict[str, int]:
    """Positions by role. The profit and the weight are always there."""
    found: dict[str, int] = {}
    roles = ("profit", "weight", "quantity", "name")
    given = [role for role in roles if getattr(options, f"{role}_column") is not None]
    for role in [*given, *(role for role in roles[:3] if role not in given)]:
        choice, flag = getattr(options, f"{role}_column"), f"--{role}-column"
        matches = _matches(header, role, options)
        if choice is None:
            matches = [index for index in matches if index not in found.values()]
        if len(matches) > 1:
            titles = " and ".join(f"{header[index]!r} (column {index + 1})" for index in matches)
            raise InputError(f"{where}: {titles} could each be the {role}; choose with {flag}")
        if matches:
            found[role] = matches[0]
        elif role in roles[:2] or choice not in (None, _NO_COLUMN):
            titles = ", ".join(repr(title[:30]) for title in header[:12])
            wanted = f"the {role}" if choice is None else repr(choice)
            raise InputError(
                f"{where}: none of the columns {titles} is {wanted}; name or number it with {flag}"
            )

    for role in roles[:2]:
        if "quantity" in found and role not in given and "total" in _words(header[found[role]]):
            raise InputError(
                f"{where}: {header[found[role]]!r} may be for all copies, not one; "
                f"confirm it with --{role}-column, or use --quantity-column {_NO_COLUMN}"
            )
    if "name" not in given:
        free = [(i, _words(title)) for i, title in enumerate(header) if i not in found.values()]
        for name in _NAMES:
            if named := [i for i, words in free if name in words or f"{name}s" in words]:
                return {**found, "name": named[0]}
    return found
