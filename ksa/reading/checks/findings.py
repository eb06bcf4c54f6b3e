"""This module holds a table that has been read, as the checks see it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ksa.notation.amounts import Amounts
from ksa.notation.capacity import titled_unit
from ksa.notation.doubts import Doubt
from ksa.notation.units import Unit
from ksa.reading.asides import Asides
from ksa.reading.columns import NUMERIC
from ksa.reading.options import ReadOptions
from ksa.table import Table

Doubts = Iterator[Doubt]


class Reading(NamedTuple):
    where: str
    table: Table  # the items alone
    options: ReadOptions
    amounts: Mapping[str, Amounts]  # by role
    asides: Asides
    totals: Sequence[int]  # the lines that were skipped as such
    likely_totals: Sequence[int]  # and those that were not

    def titled_unit(self, role: str) -> Unit:
        return titled_unit(self.table, self.table.roles[role])

    def free_columns(self) -> list[int]:
        used = {index for role, index in self.table.roles.items() if role in NUMERIC}
        used |= self.options.named.under(self.table.header).every
        return [index for index in range(len(self.table.header)) if index not in used]
