"""The public instances, from the folder that KSA_DATA names. docs/measurements.md lists them."""

import csv
import os
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import NamedTuple

import ksa
from ksa.model.decimals import Number

SETS = ("classic", "coursera", "pisinger", "jooken")


class Entry(NamedTuple):
    set: str
    instance: ksa.Instance
    optimum: Number | None  # as published


def data_folder() -> Path:
    folder = Path(os.environ.get("KSA_DATA") or "KSA_DATA is not set")
    if not (folder / "yardstick.csv").is_file():
        raise ksa.InputError(
            "KSA_DATA names no folder with yardstick.csv; see docs/measurements.md"
        )
    return folder


def read_rows(name: str) -> list[dict[str, str]]:
    with (data_folder() / name).open(newline="") as stream:
        return list(csv.DictReader(stream))


@cache
def yardstick() -> list[Entry]:
    load = cache(lambda file: ksa.load_all(data_folder() / file))
    entries = []
    for row in read_rows("yardstick.csv"):
        found = load(row["file"])
        (instance,) = [one for one in found if len(found) == 1 or one.name == row["instance"]]
        optimum = Decimal(row["optimum"]) if row["optimum"] else None
        entries.append(Entry(row["set"], instance, optimum))
    return entries


def published_optima() -> list[Entry]:
    """The small classics, kplib, and every instance in Pisinger's files."""
    entries = [
        Entry(
            row["file"].split("/")[0],
            ksa.load(data_folder() / row["file"]),
            Decimal(row["optimum"]),
        )
        for row in read_rows("optima.csv")
    ]
    pisinger = ksa.load_all(data_folder() / "pisinger")
    return entries + [Entry("pisinger", one, one.source.stated_optimum) for one in pisinger]
