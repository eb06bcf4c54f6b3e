"""This module reads JSON and JSON lines, with one instance or many."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ksa.errors import InputError
from ksa.formats.files.json_rows import add_further_rows, take_further_rows
from ksa.formats.files.json_tables import SHAPE, cell_of, find_table
from ksa.formats.from_table import instance_from
from ksa.instance import Instance
from ksa.model.decimals import text_of
from ksa.notation import vocabulary
from ksa.notation.capacity import Stated
from ksa.notation.doubts import Doubt, report
from ksa.notation.words import among, words_of
from ksa.reading.options import ReadOptions
from ksa.reading.stated_limits import is_capacity_label
from ksa.table import Typed


def read_json(text: str, where: str, options: ReadOptions) -> list[Instance]:
    if re.match(r"\s*\[\s*-?\d", text):  # this shows before a long list is parsed
        raise InputError(f"{where} is one list of numbers, and has no titles; {SHAPE}")
    document = _parse(text, where)
    if isinstance(document, dict) and len(document) == 1:  # a mere wrapper
        document = next(filter(_is_instance, document.values()), document)
    if isinstance(document, list) and document and all(map(_is_instance, document)):
        places = (f"{where}, instance {number + 1}" for number in range(len(document)))
        return [_instance(one, at, options) for one, at in zip(document, places, strict=True)]
    return [
        _instance(document if isinstance(document, dict) else {"items": document}, where, options)
    ]


def _parse(text: str, where: str) -> Any:
    """Parses JSON. Objects that follow one another, as JSON lines do, make a list."""

    def checked(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            raise InputError(f"{where}: an object has the same key twice; remove one")
        return found

    # Numbers stay text, so no digit is lost and no huge one is ever computed.
    decoder = json.JSONDecoder(
        parse_int=Typed, parse_float=Typed, parse_constant=Typed, object_pairs_hook=checked
    )
    values: list[Any] = []
    content, end = re.compile(r"\S"), 0
    try:
        while start := content.search(text, end):
            if values and not (start[0] == "{" and isinstance(values[0], dict)):
                raise json.JSONDecodeError("Extra data", text, start.start())
            value, end = decoder.raw_decode(text, start.start())
            values.append(value)
    except json.JSONDecodeError as error:
        place = f"{where}, line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: {error.msg.lower()}; mend the JSON there") from None
    except RecursionError:
        raise InputError(f"{where} is nested too deeply; {SHAPE}") from None
    return values[0] if len(values) == 1 else values


def _is_instance(value: Any) -> bool:
    if not isinstance(value, dict):
        return False
    fields = {key.casefold(): entry for key, entry in value.items()}
    has_list = any(isinstance(entry, list) for entry in value.values())
    return isinstance(fields.get("items"), dict) or (
        has_list and bool({"items", "weights"} & set(fields))
    )


def _instance(document: dict[str, Any], where: str, options: ReadOptions) -> Instance:
    key, limits = _capacities(document, where, options)
    rest = {other: value for other, value in document.items() if other != key}
    rows = take_further_rows(rest, where)
    if isinstance(options.capacity, list | tuple):
        limits = [Typed(text_of(limit)) for limit in options.capacity]
        options = replace(options, capacity=None)
    elif options.capacity is not None:
        limits = [options.capacity, *limits[1:] * (not rows)]
    if limits and len(limits) != len(rows) + 1:
        raise InputError(
            f"{where} has {len(rows) + 1} row(s) of weights for {len(limits)} capacity value(s); "
            "give one capacity for each row"
        )
    if rows and options.places_all:
        raise InputError(
            f"{where} has several rows of weights; use ksa solve, or give each size its own key"
        )
    table, used = find_table(rest, where, options)
    stated = (
        Stated(cell_of(limits[0]), f"{where}, {key}")
        if limits and options.capacity is None
        else None
    )
    instance = instance_from(table, where, options, stated)
    if rows and (not limits or options.knapsacks):
        raise InputError(
            f"{where} has several rows of weights; give a capacity for each in the file"
        )
    if rows:
        add_further_rows(instance, rows, limits[1:], where, options)
    unused = {other: value for other, value in rest.items() if other not in used}
    report(_unknown_keys(unused, len(instance)), where)
    if isinstance(name := {k.casefold(): v for k, v in document.items()}.get("name"), str):
        instance.name = cell_of(name)
    return instance


def _capacities(
    document: dict[str, Any], where: str, options: ReadOptions
) -> tuple[str | None, list[Any]]:
    """Finds the capacity's key, and gives it with its values: one for each row of weights."""
    found = {}
    for key, value in document.items():
        is_vague = key.casefold() in ("max", "maximum", "limit") and options.capacity is not None
        is_named = key in ("c", "C", "W") or (is_capacity_label(key) and key[0] != "_")
        if isinstance(value, list) and words_of(key)[-1:] in (["capacity"], ["capacities"]):
            found[key] = value
        elif isinstance(value, str) and is_named and not is_vague:
            found[key] = [value]
    usual = [key for name in ("capacity", "budget") for key in found if key.casefold() == name]
    if not usual and len(found) > 1 and options.capacity is None:
        keys = " and ".join(map(repr, found))
        raise InputError(f"{where}: {keys} could each be the capacity; choose with --capacity")
    return next(((key, found[key]) for key in usual or found), (None, []))


def _unknown_keys(unused: dict[str, Any], size: int) -> Iterator[Doubt]:
    def is_remark(key: str, value: Any) -> bool:
        words = words_of(key)
        counts_the_items = value == str(size) and not {"max", "min", "limit"} & set(words)
        is_described = among(" ".join(words), vocabulary.REMARKS) or (
            not isinstance(value, Typed) and any(among(w, vocabulary.REMARKS) for w in words[-1:])
        )
        return value is None or key.startswith("_") or counts_the_items or is_described

    if keys := [repr(key[:30]) for key, value in unused.items() if not is_remark(key, value)]:
        listed = ", ".join(keys[:12]) + ", ..." * (len(keys) > 12)
        yield Doubt(
            f"the answer takes no account of the unknown key{'s' * (len(keys) > 1)} {listed}",
            "remove such a key, or start it with _ if it is a remark",
        )
