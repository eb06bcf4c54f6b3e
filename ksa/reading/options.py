"""These options say what a file's content does not settle."""

from dataclasses import dataclass
from typing import Any

from ksa.errors import InputError
from ksa.notation.dates import ORDERS
from ksa.reading.bins.options import BinOptions
from ksa.rules.options import check_flag

LAYOUTS = ("plain", "kplib", "jooken", "pisinger")
KINDS = (
    "quadratic",
    "conflicts",
    "multiple-choice",
    "set-union",
    "demands",
    "knapsacks",
    "assignment",
)
PROGRAMS = ("lp", "mps")
BIN_LAYOUTS = ("bins", "cutting-stock", "machines", "vector")
TABLES = ("pabulib", "csv", "tsv", "xlsx", "json")
FORMATS = ("auto", *LAYOUTS, "orlib", *KINDS, *BIN_LAYOUTS, *TABLES, *PROGRAMS)
DECIMAL_MARKS = (".", ",")
NO_COLUMN = "none"
SKIP_OR_KEEP = ("skip", "keep")


@dataclass(frozen=True, kw_only=True)
class ReadOptions(BinOptions):
    """Holds the options of `load`, which docs/files.md describes."""

    name: str | None = None
    capacity: Any = None
    format: str = "auto"
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    dates: str | None = None
    sheet: str | None = None
    header: bool = True
    totals: str | None = None
    hidden: str | None = None
    caps: bool = True
    profit_column: str | int | None = None
    weight_column: str | int | None = None
    name_column: str | int | None = None
    quantity_column: str | int | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        check_flag(self.header, "header")
        check_flag(self.caps, "caps")
        if self.has_objective and self.profit_column is not None:
            raise InputError("there are two objectives; drop --profit-column")
        if self.places_all and (flags := self.given("capacity", "profit_column")):
            raise InputError(f"every item is placed, so there is no use for {flags[0]}; drop it")
        for option, choices in (
            ("format", FORMATS),
            ("decimal", DECIMAL_MARKS),
            ("dates", ORDERS),
            ("totals", SKIP_OR_KEEP),
            ("hidden", SKIP_OR_KEEP),
        ):
            if (value := getattr(self, option)) not in (None, *choices):
                allowed = " or ".join(map(repr, choices))
                raise InputError(f"{option} cannot be {value!r}; use {allowed}")
        if self.delimiter is not None and (len(self.delimiter) != 1 or self.delimiter in '"\r\n'):
            raise InputError(f"the delimiter cannot be {self.delimiter!r}; give one character")

    def column(self, role: str) -> str | int | None:
        given: str | int | None = getattr(self, f"{role}_column")
        if role == "weight" and self.places_all:
            return next((c for c in (self.size_column, *self.bin_column) if c is not None), given)
        return self.objective_title if role == "profit" and given is None else given

    @property
    def describes_a_table(self) -> bool:
        columns = self.profit_column, self.weight_column, self.size_column, self.by
        return not self.header or bool(self.delimiter or any(columns))


class PackOptions(ReadOptions):
    command = "pack"


class SplitOptions(ReadOptions):
    command = "split"
