"""This module keeps the page's files in memory. A request can name one only by its key."""

import io
import re
import secrets
from typing import NamedTuple

from ksa.errors import InputError
from ksa.formats.text import one_line

MOST_MEGABYTES = 25
MOST_BYTES, MOST_FILES, LONGEST_NAME = MOST_MEGABYTES * 10**6, 16, 200
TOO_LARGE = f"the page takes files of up to {MOST_MEGABYTES} MB; split it, or use ksa solve"


class _Stream(io.BytesIO):
    filename: str


class Upload(NamedTuple):
    name: str
    data: bytes

    def open(self) -> io.BytesIO:
        stream = _Stream(self.data)
        stream.filename = self.name
        return stream


class Uploads:
    """Holds the files that were used last."""

    def __init__(self) -> None:
        self._files: dict[str, Upload] = {}

    def add(self, name: str, data: bytes) -> dict[str, str]:
        """Keeps a file, and gives its key and its name as the page needs them."""
        if len(data) > MOST_BYTES:
            raise InputError(TOO_LARGE)
        name = one_line(re.split(r"[/\\]", name)[-1][-LONGEST_NAME:]).strip() or "upload"
        if not data:
            raise InputError(f"{name} is empty; save it again, and drop it here")
        self._files[key := secrets.token_hex(8)] = Upload(name, data)
        if len(self._files) > MOST_FILES:
            del self._files[next(iter(self._files))]
        return {"key": key, "name": name}

    def get(self, key: str) -> Upload:
        if key not in self._files:
            raise InputError("ksa no longer has this file; drop it on the page again")
        self._files[key] = self._files.pop(key)
        return self._files[key]
