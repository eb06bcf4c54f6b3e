"""This part measures how soon very long rules, lines and sheets are answered or refused."""

import io
import time
import warnings
from collections.abc import Callable, Iterator
from itertools import count
from pathlib import Path
from statistics import median

import xlsxwriter

import ksa
from benchmarks.support.timing import measures
from ksa.reports.sheet import Sheet, significant

ROWS, GROUPS, CHARACTERS, LINE_BYTES, ROUNDS = 10_000, 2000, 9990, 50_000_000, 3

RULES: dict[str, tuple[str, Callable[[int], str], str, str]] = {
    "values after `is`": ("count where Group is ", lambda n: f"g{n}", " or ", " <= 1"),
    "conditions": ("count where ", lambda n: f"Cost > {n}", " or ", " <= 1"),
    "terms": ("", lambda n: f"{n + 1}*Cost", " - ", " <= 1"),
    "sums with `where`": ("", lambda n: f"(Cost where Group is g{n})", " - ", " <= 1"),
    "brackets": ("", lambda n: "(", "", "Cost <= 1"),
}


def table(rows: int) -> bytes:
    lines = (f"item {n},{n % 97 + 1},{n % 89 + 1},g{n % GROUPS}" for n in range(rows))
    return "\n".join(["Name,Value,Cost,Group", *lines]).encode()


def longest(start: str, part: Callable[[int], str], joint: str, end: str) -> str:
    text = start + part(0)
    for number in count(1):
        if len(longer := text + joint + part(number)) + len(end) > CHARACTERS:
            break
        text = longer
    return text + end


def far_cell() -> bytes:
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([("Name", "Value", "Cost"), ("a", 1, 2)]):
            sheet.write_row(number, 0, row)
        sheet.write(1_048_575, 40, " ")
    return stream.getvalue()


def cases() -> Iterator[tuple[str, bytes, list[str]]]:
    for name, parts in RULES.items():
        yield f"A rule of 10,000 characters of {name}", table(ROWS), [longest(*parts)]
    yield "A short rule on the same rows", table(ROWS), ["count <= 1"]
    for name, cell in ("commas", b"1,"), ("spaces", b"12 "):
        yield f"A 50 MB line, parted by {name}", cell * (LINE_BYTES // len(cell)), []
    yield "A workbook with a space in row 1,048,576", far_cell(), []


def _load(data: bytes, rules: list[str], padding: int) -> tuple[float, str]:
    """Times one reading. Other padding makes another text, so no earlier parse is reused."""
    rules = [rule.replace(" ", " " * (padding + 1), 1) for rule in rules]
    started = time.perf_counter()
    try:
        ksa.load(io.BytesIO(data), capacity=100, rules=rules)
    except ksa.InputError:
        return time.perf_counter() - started, "refused"
    return time.perf_counter() - started, "read"


def measure(results: Path, scratch: Path) -> list[Sheet]:
    rows = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ksa.KsaWarning)
        for name, data, rules in cases():
            seconds, outcomes = zip(*(_load(data, rules, n) for n in range(ROUNDS)), strict=True)
            rows.append([name, f"{outcomes[0]} in {significant(median(seconds))} s"])
    return [measures("long-input", rows)]
