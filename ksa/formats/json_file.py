"""JSON: items as objects or as parallel lists, for one instance or a list of them."""

import json
from typing import Any

from ksa.errors import InputError
from ksa.formats.options import ReadOptions
from ksa.formats.spelling import Cells, parse_columns
from ksa.formats.tabular import instance_from
from ksa.instance import Instance, check_size
from ksa.table import Table, Typed

_SHAPE = 'write {"capacity": 10, "items": [{"profit": 6, "weight": 2}, ...]}'
_MOST_CELLS = 50 * 10**6


def read_json(text: str, where: str, options: ReadOptions) -> list[Instance]:
    def checked(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            raise InputError(f"{where}: an object has the same key twice; remove one")
        return found

    try:
        # Numbers stay text, so no digit is lost and no huge one is ever computed.
        document = json.loads(
            text,
            parse_int=Typed,
            parse_float=Typed,
            parse_constant=Typed,
            object_pairs_hook=checked,
        )
    except json.JSONDecodeError as error:
        place = f"{where}, line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: {error.msg.lower()}; mend the JSON there") from None
    except RecursionError:
        raise InputError(f"{where} is nested too deeply; {_SHAPE}") from None

    if isinstance(document, list) and document and all(map(_is_instance, document)):
        places = (f"{where}, instance {number + 1}" for number in range(len(document)))
        return [_instance(one, at, options) for one, at in zip(document, places, strict=True)]
    return [
        _instance(document if isinstance(document, dict) else {"items": document}, where, options)
    ]


def _is_instance(value: Any) -> bool:
    keys = {key.casefold() for key in value} if isinstance(value, dict) else set()
    return bool(keys & {"items", "weights"}) and any(isinstance(v, list) for v in value.values())


def _instance(document: dict[str, Any], where: str, options: ReadOptions) -> Instance:
    fields = {key.casefold(): value for key, value in document.items()}
    lists = {key: value for key, value in document.items() if isinstance(value, list)}
    items = fields.get("items", next(iter(lists.values())) if len(lists) == 1 else None)
    if isinstance(items, list) and (len(lists) == 1 or (items and isinstance(items[0], dict))):
        lists = _columns_of(items, where)
    sizes = {len(values) for values in lists.values()}
    if len(sizes) != 1:
        found = ", ".join(f"{len(values)} in {key!r}" for key, values in lists.items()) or "no list"
        raise InputError(f"{where}: expected lists of one length but found {found}; {_SHAPE}")
    check_size(size := sizes.pop(), where)

    columns = [list(map(_cell, values)) for values in lists.values()]
    table = Table(list(lists), columns, range(1, size + 1), line_word="item")
    capacity = fields.get("capacity", fields.get("budget"))
    if capacity is not None:
        cells = Cells([_cell(capacity)], lambda _: f"{where}, capacity")
        capacity = parse_columns([cells], options.decimal, True)[0][0].numbers()[0]
    instance = instance_from(table, where, options, capacity)
    if isinstance(name := fields.get("name"), str):
        instance.name = _cell(name)
    return instance


def _columns_of(items: list[Any], where: str) -> dict[str, list[Any]]:
    if not all(isinstance(item, dict) for item in items):
        raise InputError(f"{where}: the items do not say which number is which; {_SHAPE}")
    keys = dict.fromkeys(key for item in items for key in item) or {"profit": None, "weight": None}
    if len(keys) * len(items) > _MOST_CELLS:
        raise InputError(f"{where}: the items make over {_MOST_CELLS:,} cells; use fewer keys")
    return {key: [item.get(key) for item in items] for key in keys}


def _cell(value: Any) -> str:
    if isinstance(value, Typed):
        return value
    if isinstance(value, str):
        return value.strip().encode(errors="replace").decode()  # JSON allows half a surrogate pair
    return "" if value is None else json.dumps(value)
