"""These options say that every item must be placed, and where. docs/bins.md describes each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from ksa.errors import InputError
from ksa.model.bins.stock import BALANCES
from ksa.rules.options import RuleOptions, listed

_FOR_BINS = "bin", "bins", "bin_column", "by", "kerf", "trim", "keep"
_FOR_A_CHOICE = "maximize", "minimize", "closest", "pairs", "requires_column", "knapsacks", "then"


@dataclass(frozen=True, kw_only=True)
class BinOptions(RuleOptions):
    command: ClassVar[str | None] = None  # "pack" or "split", where a benchmark file says the rest

    bin: Sequence[Any] = ()
    bin_column: Sequence[str] = ()
    bins: Any = None
    size_column: str | int | None = None
    by: Sequence[str] = ()
    kerf: Any = None
    trim: Any = None
    keep: Any = None
    into: Any = None
    balance: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.bin, Mapping):
            object.__setattr__(self, "bin_column", tuple(self.bin))
            object.__setattr__(self, "bin", tuple(self.bin.values()))
        object.__setattr__(self, "bin", tuple(listed(self.bin)))
        for option in "bin_column", "by":
            object.__setattr__(self, option, tuple(map(str, listed(getattr(self, option)))))
        if self.places_all:
            self._refuse_contradictions()

    def given(self, *options: str) -> list[str]:
        """Gives the flags of those of these options that are set."""
        values = ((option, getattr(self, option)) for option in options)
        found = (o for o, value in values if (value if type(value) is tuple else value is not None))
        return [
            f"--{option.replace('_', '-')}".replace("knapsacks", "knapsack") for option in found
        ]

    @property
    def places_all(self) -> bool:
        return bool(self.command or self.given(*_FOR_BINS, "size_column", "into", "balance"))

    @property
    def is_a_split(self) -> bool:
        return self.command == "split" or self.into is not None or self.balance is not None

    def _refuse_contradictions(self) -> None:
        if flags := self.given(*_FOR_A_CHOICE) + ["--unlimited"] * bool(self.unlimited):
            flag = flags[0].replace("--then", "a further goal")
            raise InputError(f"every item is placed, so nothing is left to choose; drop {flag}")
        if self.is_a_split and (flags := self.given(*_FOR_BINS)):
            raise InputError(f"a split has groups, and no bins; drop {flags[0]}")
        if self.balance not in (None, *BALANCES):
            raise InputError(f"balance cannot be {self.balance!r}; use {', '.join(BALANCES)}")
        if self.bins is not None and self.bin:
            raise InputError("there are two kinds of stock; give --bin or --bins, not both")
        if self.bin_column and len(self.bin_column) != len(self.bin):
            raise InputError(
                "each limit of a bin needs its column; give --bin for each --bin-column"
            )
        if self.size_column is not None and self.bin_column:
            raise InputError("--bin-column already says what fills a bin; drop --size-column")
