"""A notation tells how a column writes its sizes, so that sums can be shown in the same way."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from ksa.model.decimals import Number, in_full
from ksa.notation.sizes.scales import places_of, ratio


class Notation(NamedTuple):
    unit: str = ""  # of the numbers
    bare: str | None = ""  # the unit of a limit that states none, or None if that is unclear
    parts: tuple[tuple[str, str], ...] = ()  # the units to show, falling, each with its suffix
    has_fractions: bool = False
    mark: str = "."
    is_a_guess: bool = False  # that 3:45 means minutes and seconds
    has_decimal_bytes: bool = False
    mixture: str = ""  # where a second unit first stands, if `bare` is None

    @property
    def is_a_clock(self) -> bool:
        return bool(self.parts) and self.parts[0][1] == ":"

    def show(self, number: Number) -> str:
        if number < 0:
            return "-" + self.show(-number)
        parts = self.parts or ((self.unit, ""),)
        rest = Fraction(number) * ratio(self.unit, parts[-1][0])
        if places_of(rest) is None:
            return f"{self._digits(Fraction(number))} {self.unit}"
        wholes = []
        for unit, _ in parts[:-1]:
            count, rest = divmod(rest, ratio(unit, parts[-1][0]))
            wholes.append(str(count))
        texts = [*wholes, self._digits(rest)]
        if self.is_a_clock:
            is_short = [False, *(int(text.partition(self.mark)[0]) < 10 for text in texts[1:])]
            return ":".join("0" * short + text for short, text in zip(is_short, texts, strict=True))
        shown = [
            text + suffix for text, (_, suffix) in zip(texts, parts, strict=True) if text != "0"
        ]
        return " ".join(shown) or f"0{parts[-1][1]}"

    def _digits(self, number: Fraction) -> str:
        whole, rest = divmod(number, 1)
        if self.has_fractions and rest and 128 % rest.denominator == 0:
            return f"{whole} {rest}" if whole else str(rest)
        return in_full(exact_number(number)).replace(".", self.mark)


def exact_number(number: Fraction) -> Number:
    """Writes a fraction that is a finite decimal as one."""
    places = places_of(number)
    assert places is not None
    return Decimal(f"{int(number * 10**places)}e-{places}") if places else int(number)


def notes_on(notations: Mapping[str, Notation]) -> list[str]:
    """Tells which of the titles stand over times that were read by a guess."""
    return [
        f"in {title!r}, a time such as 3:45 is read as minutes and seconds"
        for title, notation in notations.items()
        if notation.is_a_guess
    ]
