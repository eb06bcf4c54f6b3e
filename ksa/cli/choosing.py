"""This module reads the instances for a command that chooses among items."""

from collections.abc import Iterable
from typing import Any

from ksa.cli.options import take_read_options
from ksa.errors import InputError
from ksa.formats import load_many
from ksa.instance import Instance


def instances_to_choose_from(sources: Iterable[str], values: dict[str, Any]) -> list[Instance]:
    instances = load_many(sources, take_read_options(values))
    if placed := next((own for own in instances if own.model.bins), None):
        other = "split" if placed.bins and placed.bins.into else "pack"
        raise InputError(f"{placed.name} holds only sizes, as a file of bins does; use ksa {other}")
    return instances
