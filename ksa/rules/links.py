"""This module reads the rules include, exclude, requires and excludes against the items' names."""

import re
from collections.abc import Iterator
from typing import Literal

import numpy as np

from ksa.errors import InputError
from ksa.model.rules.conditions import AnyOf, Condition
from ksa.model.sizes import Positions
from ksa.notation import vocabulary
from ksa.rules.language.parts import Items, Link, Pick, Placing
from ksa.rules.lookup import Lookup
from ksa.rules.selecting import matching

_OR, _AND = r"(?i)\s+or\s+|\s*\|\s*", r"(?i)\s+(?:and|&)\s+"


def condition_for(rule: Pick | Link, lookup: Lookup) -> Condition | AnyOf:
    if isinstance(rule, Link):
        first, others = linked(rule, lookup)
        if rule.kind == "requires" and rule.others.is_any:
            return AnyOf(rule.text, others, needed_by=first)
        return Condition(rule.kind, rule.text, np.full(len(others), first), others)
    if isinstance(rule.target, Items):
        items = _positions(rule.target, lookup)
        if rule.kind == "include" and rule.target.is_any:
            return AnyOf(rule.text, items)
        return Condition(rule.kind, rule.text, items)
    items = matching(rule.target, lookup)
    if rule.kind == "include" and not len(items):
        raise InputError("no item meets the condition; loosen it, or drop the rule")
    return Condition(rule.kind, rule.text, items)


def _positions(items: Items, lookup: Lookup) -> Positions:
    return np.array(list(dict.fromkeys(map(lookup.items.item, items.names))))


def linked(rule: Link | Placing, lookup: Lookup) -> tuple[int, Positions]:
    first, others = lookup.items.item(rule.first), _positions(rule.others, lookup)
    if first in others.tolist():
        raise InputError("both sides are the same item; name two")
    return first, others


def listed_links(
    kind: Literal["requires", "excludes"], flag: str, title: str, lookup: Lookup
) -> list[Condition | AnyOf]:
    """Reads a column whose cells list other items. It gives nothing if none does."""
    pairs, text = [], f"{flag} {title}"
    choices: list[Condition | AnyOf] = []
    cells = lookup.lists(title)
    for row in lookup.present(np.arange(lookup.size)).tolist():
        try:
            needs = list(_listed(cells[row], lookup)) if cells[row] else []
            if any(row in others for others in needs):
                raise InputError("the item lists itself; remove it")
        except InputError as error:
            cure = ". If it is no item here, take it out of the cell" * ("no item" in str(error))
            message = f"{error}{cure}".replace("?.", "?")
            raise InputError(f"{lookup.place(row)}, {lookup.title(title)}: {message}") from None
        for others in needs:
            if kind == "requires" and len(others) > 1:
                choices.append(AnyOf(text, np.array(others), needed_by=row))
            else:
                pairs += [(row, other) for other in others]
    if not pairs:
        return choices
    return [Condition(kind, text, *np.array(pairs, dtype=np.int64).T), *choices]


def _listed(text: str, lookup: Lookup) -> Iterator[list[int]]:
    """Yields each thing that a cell asks for, as the items of which any one will do.

    A name may hold a separator itself, so the whole text is tried before its parts.
    """
    text = text.strip()
    if "\n" not in text and lookup.has_item(text):
        yield [lookup.items.item(text)]
    elif not text or text.casefold() in vocabulary.NO_ITEMS:
        return
    elif parts := _parts(text, lookup):
        for part in parts:
            yield from _listed(part, lookup)
    else:
        names = (name.strip("() ").strip('"') for name in re.split(_OR, text))
        yield list(dict.fromkeys(map(lookup.items.item, names)))


def _parts(text: str, lookup: Lookup) -> list[str]:
    """Splits a text at the strongest separator in it that means "and", or gives nothing."""
    if text.startswith("[") and text.endswith("]"):
        return [re.sub(r"'([^']*)'", r'"\1"', text[1:-1]) if text[1] == "'" else text[1:-1]]
    if "\n" in text:
        is_one_name = lookup.has_item(text)
        lines = (re.sub(r"^\s*[-*\u2022]\s+(?=\S)", "", line) for line in text.split("\n"))
        return [" ".join(text.split())] if is_one_name else list(lines)
    if ";" in text:
        return text.split(";")
    parts = [quoted or bare for quoted, bare in re.findall(r'\s*"([^"]*)"|([^,]+)', text)]
    if parts == [text] and not all(map(lookup.has_item, re.split(_OR, text))):
        parts = re.split(_AND, text)
    if parts == [text]:
        words = text.split()  # as in "P1 P2"
        return words if words[1:] and all(map(lookup.has_item, words)) else []
    for part in (part.strip() for part in parts if parts[1:]):
        if re.search(_OR, part) and not (lookup.has_item(part) or part.startswith("(")):
            raise InputError(
                f"in {text[:60]!r}, 'or' could cover all or only some; write 'A or B or C' for "
                "any one of three, or 'A; B or C' for the first and one of the others"
            )
    return parts
