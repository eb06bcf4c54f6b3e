"""This module keeps a campaign's records in an append-only file of one JSON object a line."""

import json
import os
import time
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from decimal import Decimal
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from ksa.bench.records import Record
from ksa.errors import InputError, KsaWarning, MachineError
from ksa.files import check_output, make_folder, write_error
from ksa.result import SCHEMA, to_json

FILE_NAME, LOCK_NAME = "records.jsonl", ".lock"
_OPENING = b'{"schema": '
_SYNC_SECONDS = 1.0  # a power cut loses at most this much; a killed process loses nothing
_TEXTS = "key", "instance", "instance_hash", "solver", "method", "status", "device", "device_name"
_NEEDED: dict[str, Any] = {
    **dict.fromkeys(_TEXTS, str),
    **dict.fromkeys(("failure", "message"), str | None),
    **dict.fromkeys(("profit", "weight", "bound"), int | Decimal | None),
    **dict.fromkeys(("n", "seed"), int),
    **dict.fromkeys(("settings", "machine"), dict),
}


class Store:
    """Holds a campaign's records, and appends each new one to its file, if it has one."""

    def __init__(self, records: list[Record], path: Path | None = None, descriptor: int = -1):
        self.records = records
        self._path, self._descriptor = path, descriptor
        self._synced = time.monotonic()

    def append(self, record: Record) -> None:
        line = to_json(record).encode() + b"\n"
        if self._path:
            self._write(self._path, line)
        self.records.append(_decode(line))  # so a fresh run and a resumed one report alike

    def amend(self, place: int, record: Record) -> None:
        """Appends a record that has gained its further goals, which supersedes the old one."""
        self.append(record)
        self.records[place] = self.records.pop()

    def _write(self, path: Path, line: bytes) -> None:
        size = os.fstat(self._descriptor).st_size
        try:
            while line:
                line = line[os.write(self._descriptor, line) :]
            if time.monotonic() - self._synced > _SYNC_SECONDS:
                os.fsync(self._descriptor)
                self._synced = time.monotonic()
        except OSError as error:
            with suppress(OSError):
                os.ftruncate(self._descriptor, size)
            raise write_error(path, error) from None


@contextmanager
def open_store(folder: Path | None) -> Iterator[Store]:
    """Opens the folder's store under a lock, which is given back however the process ends."""
    if folder is None:
        yield Store([])
        return
    make_folder(folder)
    path = folder / FILE_NAME
    check_output(path)
    check_output(folder / LOCK_NAME)  # taking the lock empties it
    with ExitStack() as held:
        try:
            held.enter_context(FileLock(folder / LOCK_NAME, timeout=0))
            descriptor = held.enter_context(path.open("ab", buffering=0)).fileno()
            records = read_records(folder)
            _mend_last_line(path, descriptor)
        except Timeout:
            raise MachineError(
                f"another campaign is writing to {folder}; wait for it, or choose another --out"
            ) from None
        except OSError as error:
            raise write_error(path, error) from None
        try:
            yield Store(records, path, descriptor)
        finally:
            with suppress(OSError):
                os.fsync(descriptor)


def records_path(folder: Path) -> Path:
    """Gives the file of records in a folder. A file stands for itself."""
    return folder if folder.is_file() else folder / FILE_NAME


def read_records(folder: Path) -> list[Record]:
    path = records_path(folder)
    try:
        lines = path.read_bytes().removeprefix(b"\xef\xbb\xbf").split(b"\n")
    except OSError as error:
        raise InputError(
            f"cannot read {path}: {error.strerror}; give a folder that ksa bench wrote"
        ) from None
    records: dict[str, Record] = {}
    damaged = []
    for number, line in enumerate(lines, start=1):
        record = _parse(line)
        if isinstance(record.get("schema"), int) and record["schema"] > SCHEMA:
            raise InputError(f"{path}, line {number}: a later ksa wrote this; upgrade ksa")
        if _is_whole(record):
            earlier = records.setdefault(record["key"], record)
            if "then" in record and "then" not in earlier:
                records[record["key"]] = record
        elif line.strip() and number < len(lines):  # a torn last line is to be expected
            damaged.append(number)
    if damaged:
        message = f"{path}: skipped {len(damaged)} damaged line(s), first line {damaged[0]}"
        warnings.warn(f"{message}; run the campaign again to redo them", KsaWarning, stacklevel=2)
    return list(records.values())


def _is_whole(record: Record) -> bool:
    values, objectives = record.get("then", []), record.get("then_objectives", [])
    return (
        all(isinstance(record.get(key, ...), kind) for key, kind in _NEEDED.items())
        and isinstance(values, list)
        and isinstance(objectives, list)
        and len(values) == len(objectives)
        and all(isinstance(value, int | Decimal) for value in values)
    )


def _decode(line: bytes) -> Any:
    record = json.loads(line, parse_float=Decimal)
    record["seconds"] = float(record.get("seconds", 0))
    return record


def _parse(line: bytes) -> Any:
    try:
        return _decode(line)
    except (ValueError, TypeError, AttributeError, RecursionError):
        return {}


def _mend_last_line(path: Path, descriptor: int) -> None:
    """Cuts off the start of a record whose writing was cut short. Anything else is kept."""
    content = path.read_bytes()
    if tail := content.rpartition(b"\n")[2]:
        if _OPENING.startswith(tail.rstrip(b"\0")[: len(_OPENING)]) and not _parse(tail):
            os.ftruncate(descriptor, len(content) - len(tail))
        else:
            os.write(descriptor, b"\n")
