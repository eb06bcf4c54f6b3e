"""This module turns a file's bytes into text, whatever saved them, and makes text safe to show."""

import codecs
import re
import sys
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from ksa.errors import InputError
from ksa.files import note_input
from ksa.notation.doubts import Doubt, report
from ksa.system import IF_HELD_OPEN

MOST_FILE_BYTES = 500 * 10**6
GZIP_START = b"\x1f\x8b"
WORKBOOK_STARTS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 936, 949, 950)]
_SAMPLE_BYTES, _PART_BYTES = 1 << 16, 1 << 18


def read_bytes(path: Path | None, where: str) -> bytes:
    too_large = InputError(f"{where} exceeds the limit of {MOST_FILE_BYTES // 10**6} MB; split it")
    try:
        if (size := path.stat().st_size if path else 0) > MOST_FILE_BYTES:
            raise too_large
        with open(path or sys.stdin.fileno(), "rb", closefd=path is not None) as stream:
            note_input(stream.fileno(), where)
            # A pipe has no size, and one read of the limit would reserve all of that.
            parts = iter(partial(stream.read, max(size, _PART_BYTES)), b"")
            data = b"".join(islice(parts, MOST_FILE_BYTES // _PART_BYTES + 1))
    except FileNotFoundError:
        raise InputError(
            f"{where} is neither a file nor a built-in instance; check the path, or see ksa list"
        ) from None
    except OSError as error:
        cure = IF_HELD_OPEN * isinstance(error, PermissionError) + "check the path"
        raise InputError(f"cannot read {where}: {error.strerror}; {cure}") from None
    if len(data) > MOST_FILE_BYTES:
        raise too_large
    return data


def read_stream(stream: Any, where: str) -> tuple[bytes, bool]:
    """Reads an open file from where it stands. It also tells whether that gave text, now UTF-8."""
    parts, size = [], 0
    try:
        while size <= MOST_FILE_BYTES and (part := stream.read(_PART_BYTES)):
            parts.append(part)
            size += len(part)
    except (OSError, ValueError, TypeError) as error:
        cure = "give a file that is open for reading, as with open(path, 'rb')"
        raise InputError(f"cannot read {where}: {error}; {cure}") from None
    if size > MOST_FILE_BYTES:
        raise InputError(f"{where} exceeds the limit of {MOST_FILE_BYTES // 10**6} MB; split it")
    if not parts:
        raise InputError(f"{where} is empty, or has been read already; rewind it with seek(0)")
    is_text = isinstance(parts[0], str)
    return "".join(parts).encode(errors="replace") if is_text else b"".join(parts), is_text


def decode(data: bytes, where: str, encoding: str | None) -> tuple[str, bool]:
    """Gives the text, with every line ending in \\n, and whether it was unmarked UTF-8."""
    known = encoding or _marked_encoding(data)
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise InputError(f"there is no encoding {encoding!r}; use one such as cp1252") from None
    except UnicodeError:
        if known or b"\0" in data[:_SAMPLE_BYTES]:
            raise InputError(
                f"{where} is not {known or 'readable'} text; unpack it or save it as CSV, "
                "or name its encoding with --encoding"
            ) from None
        known = "utf-8" if _is_mostly_utf8(data) else _likely_code_page(data)
        text = data.decode(known, errors="replace")
        problem = f"{where} is not valid UTF-8 and was read as {known}"
        report([Doubt(problem, "if names look wrong, use --encoding")])
    if "\0" in text:
        raise InputError(f"{where} is not a text file; unpack it, or save it as CSV or xlsx")
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text, known is None


def one_line(text: str) -> str:
    """Replaces line breaks and terminal codes by spaces. Joiners stay, since they spell words."""
    return "".join(c if c.isprintable() or c in "\u200c\u200d" else " " for c in text)


def natural_order(text: str) -> tuple[str, str]:
    """Gives a sort key that puts KP2 before KP10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(20), text), text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: digits and separators leave every other byte zero.
    head = data[:_SAMPLE_BYTES]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    # Text in a code page seldom forms a valid sequence by chance.
    text = data[: 16 * _SAMPLE_BYTES].decode(errors="replace")
    return len(text) - len(text.encode("ascii", "ignore")) > 4 * text.count("\ufffd")


def _likely_code_page(data: bytes) -> str:
    """Guesses the code page. The commonest wins unless it reads worse, as accents prove little."""
    from charset_normalizer import from_bytes

    lines = (line for line in data[: 16 * _SAMPLE_BYTES].splitlines() if not line.isascii())
    matches = from_bytes(b"\n".join(lines), cp_isolation=_CODE_PAGES)
    best = matches.best()
    if best is None:
        return "cp1252"
    for match in matches:
        if "cp1252" in match.could_be_from_charset and match.chaos <= best.chaos + 0.05:
            return "cp1252"
    return best.encoding
