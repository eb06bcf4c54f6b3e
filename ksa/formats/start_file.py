"""A solution to start from: a result that --json printed, or a list of positions."""

import json
import re
from collections.abc import Iterable
from pathlib import Path

from ksa.errors import InputError
from ksa.formats.loading import read_bytes
from ksa.formats.text import decode


def read_start(path: Path) -> Iterable[int]:
    if not path.exists():
        raise InputError(f"there is no file {path} to start from; check the path")
    text = decode(read_bytes(path, str(path)), str(path), None)[0].strip()
    try:
        if text and not text.startswith("{"):
            return [int(word) for word in re.findall(r'[^\s,;"]+', text.strip("[]"))]
        result = json.loads(text)
        items, counts = list(result["items"]), result.get("counts")
        return dict(zip(items, counts, strict=True)) if counts else items
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(
            f"{path} is not one solution; give one result from --json, or item positions from 0"
        ) from None
