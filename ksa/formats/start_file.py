"""This module reads a solution to start from: a result that --json printed, or positions."""

import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ksa.errors import InputError
from ksa.formats.text import decode, read_bytes


def read_start(path: Path) -> Iterable[Any]:
    if not path.exists():
        raise InputError(f"there is no file {path} to start from; check the path")
    text = decode(read_bytes(path, str(path)), str(path), None)[0].strip()
    try:
        if text and not text.startswith("{"):
            return [int(word) for word in re.findall(r'[^\s,;"]+', text.strip("[]"))]
        result = json.loads(text)
        if result.get("bins"):
            return list(result["bins"])
        return list(map(_items, result["knapsacks"])) if result.get("knapsacks") else _items(result)
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(
            f"{path} is not one solution; give one result from --json, or item positions from 0"
        ) from None


def _items(choice: dict[str, Any]) -> Iterable[int]:
    items, counts = list(choice["items"]), choice.get("counts")
    return dict(zip(items, counts, strict=True)) if counts else items
