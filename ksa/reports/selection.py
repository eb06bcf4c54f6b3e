"""This module picks the records that a report is about."""

from collections.abc import Sequence
from fnmatch import fnmatchcase

from ksa.bench.jobs import REFERENCE
from ksa.bench.records import Record
from ksa.errors import InputError
from ksa.formats.text import natural_order

_MOST_NAMED = 8


def matching(records: Sequence[Record], key: str, patterns: Sequence[str]) -> list[Record]:
    """Keeps the records whose solver or instance is one of these. A * stands for any text."""
    names = sorted({record[key] for record in records} - {REFERENCE}, key=natural_order)
    kept = set() if patterns else set(names)
    for pattern in patterns:
        glob = pattern.casefold().replace("[", "[[]")
        found = (
            [pattern] if pattern in names else [n for n in names if fnmatchcase(n.casefold(), glob)]
        )
        if not found:
            known = ", ".join(names[:_MOST_NAMED])
            raise InputError(f"no run has the {key} {pattern!r}; give --{key} one such as {known}")
        kept.update(found)
    return [record for record in records if record[key] in kept]


def of_the_newest_versions(records: Sequence[Record]) -> list[Record]:
    """Keeps each solver's runs in the version that it was last run in."""
    newest = {record["solver"]: record["settings"].get("version") for record in records}
    return [r for r in records if r["settings"].get("version") == newest[r["solver"]]]
