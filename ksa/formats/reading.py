"""A table that has been read, as the checks see it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ksa.formats.amounts import Amounts
from ksa.formats.asides import Asides
from ksa.formats.columns import NUMERIC
from ksa.formats.doubts import Doubt
from ksa.formats.options import ReadOptions
from ksa.formats.units import Unit, unit_of, unit_of_title
from ksa.table import Table

Doubts = Iterator[Doubt]


class Reading(NamedTuple):
    table: Table  # the items alone
    options: ReadOptions
    amounts: Mapping[str, Amounts]  # by role
    asides: Asides
    totals: Sequence[int]  # the lines that were skipped as such
    likely_totals: Sequence[int]  # and those that were not

    def titled_unit(self, role: str) -> Unit:
        index = self.table.roles[role]
        below = unit_of(self.asides.units[index]) if self.asides.units else Unit()
        return (
            below if below.is_known and below.is_stated else unit_of_title(self.table.header[index])
        )

    def free_columns(self) -> list[int]:
        used = {index for role, index in self.table.roles.items() if role in NUMERIC}
        return [index for index in range(len(self.table.header)) if index not in used]
