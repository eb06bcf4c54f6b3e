"""This module brings a column of sizes to one unit, where its cells are more than plain numbers."""

import re
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from math import gcd, lcm

from ksa.errors import InputError
from ksa.model.decimals import Column, Place, integers
from ksa.notation import vocabulary
from ksa.notation.sizes.scales import (
    BASES,
    SCALES,
    mixes_decimal_bytes,
    places_of,
    ratio,
    unit_in_title,
)
from ksa.notation.sizes.style import Notation
from ksa.notation.sizes.terms import MAJOR, MINOR, Size, Term, size_of
from ksa.notation.spelling import spelled
from ksa.notation.titles import Rank, meaning_of
from ksa.notation.words import any_among, words_of
from ksa.table import Typed

_IN_HOURS = re.compile(r"(?i)\bhh?:mm?\b(?!:)")
_IN_MINUTES = re.compile(r"(?i)\bmm?:ss?\b")


def written_sizes(texts: Sequence[str], title: str, place: Place) -> "Sizes | None":
    """Gives the column's sizes, or None unless it needs more than a number and one unit a cell."""
    endings = {text.lstrip("0123456789.,") for text in texts}
    if len(endings) == 1 and endings.pop().strip().isalpha() and spelled(texts[0]):
        return None  # which is quick to tell
    sizes: dict[str, Size] = {}
    for text in dict.fromkeys(texts):
        if (size := (Term(text),) if isinstance(text, Typed) else size_of(text)) is None:
            return None
        sizes[text] = size
    units = {term.unit for size in sizes.values() for term in size}
    if units <= {"", "m", "mm"} and may_be_money(title) and len(units - {""}) > 1:
        return None  # 5m and 3mm are millions then
    if len(units - {""}) < 2 and _is_plain(sizes, has_bare_cells="" in units):
        return None
    kinds = {SCALES[unit].kind if unit in SCALES else "time" for unit in units - {"", "m"}}
    if len(kinds) > 1 or ("m" in units and not kinds <= {"length", "time"}):
        return None
    return Sizes(texts, sizes, title, place, "time" in kinds)


def _is_plain(sizes: Mapping[str, Size], has_bare_cells: bool) -> bool:
    """Tells whether each cell is a number, with at most one unit that needs no conversion."""
    names = set()
    for text, size in sizes.items():
        if size != (Term(text),):
            if (found := spelled(text)) is None or (has_bare_cells and not found.unit.is_known):
                return False
            names.add(found.unit.name)
    return len(names) < 2


def may_be_money(title: str) -> bool:
    meaning = meaning_of(title)
    is_a_size = any(any_among(words_of(title), own) for own in vocabulary.MEASURES)
    return meaning is not None and meaning.rank > Rank.LAST_RESORT and not is_a_size


def clock_units(title: str) -> dict[str, str]:
    """Gives the units of a time such as 3:45, if the title says which they are."""
    if _IN_HOURS.search(title) or unit_in_title(title) == "h":
        return {MAJOR: "h", MINOR: "min"}
    if _IN_MINUTES.search(title) or unit_in_title(title) in ("min", "s"):
        return {MAJOR: "min", MINOR: "s"}
    return {}


class Sizes:
    """Holds a column's different cells. Their `digits` still await the decimal mark."""

    def __init__(
        self, texts: Sequence[str], sizes: dict[str, Size], title: str, place: Place, is_time: bool
    ) -> None:
        self._texts, self._place, self._titled = texts, place, unit_in_title(title)
        written = {term.unit for size in sizes.values() for term in size}
        meant = {"m": "min", MAJOR: "min", MINOR: "s"} | clock_units(title) if is_time else {}
        hours = {term.suffix for size in sizes.values() for term in size if term.unit == "h"}
        self._is_a_guess = MAJOR in written and not clock_units(title) and ":" not in hours
        if self._is_a_guess and hours:
            row = next(row for row, text in enumerate(texts) if sizes[text][0].unit == MAJOR)
            raise InputError(
                f"{place(row)}: beside sizes in hours, {texts[row]} could be minutes or hours; "
                "write it as in 3h 45m, or add (m:ss) or (h:mm) to the column's title"
            )
        self._units = {meant.get(unit, unit) for unit in written} - {""}
        self._kind = next((SCALES[unit].kind for unit in self._units), "")
        self._titled = meant.get(self._titled, self._titled)
        if self._kind and self._titled and SCALES[self._titled].kind != self._kind:
            self._titled = ""
        self._bare = self._titled or (None if self._units else "")
        if len(self._units) == 1 and not self._titled:
            (self._bare,) = self._units
        bare = {t for t, size in sizes.items() if not size[0].unit and re.search("[1-9]", t)}
        self.unitless = [row for row, text in enumerate(texts) if text in bare] * bool(self._units)
        if self.unitless and self._bare is None:
            example = next(text for text, size in sizes.items() if size[0].unit)
            row = self.unitless[0]
            raise InputError(
                f"{place(row)}: {texts[row]} has no unit, and stands among sizes such as "
                f"{example}; add its unit"
            )
        self.unitless *= not self._titled
        meant[""] = self._bare or next(iter(self._units), "")
        self._sizes = dict(sizes)
        for text, size in sizes.items():
            if size[0].unit in meant or size[-1].unit in meant:
                self._sizes[text] = tuple(Term(a, meant.get(u, u), suffix) for a, u, suffix in size)
        lasts = (size[-1].amount for size in sizes.values())
        self.digits = [last if isinstance(last, str) else "0" for last in lasts]

    def place(self, index: int) -> str:
        """Tells where one of the `digits` stands."""
        return self._place(self._texts.index(list(self._sizes)[index]))

    def read(self, digits: Column, mark: str | None) -> tuple[Column, Notation]:
        """Gives each row's size, once the digits have been read."""
        base = BASES.get(self._kind, "")
        values, scale = self._in_whole_numbers(digits, base)
        step = Fraction(common := gcd(*values) or 1, scale)
        for unit in self._likely_units():
            own_step = step * (ratio(base, unit) if base else 1)
            if (places := places_of(own_step)) is not None:
                factor = int(own_step * 10**places)
                scaled = dict(zip(self._sizes, (v // common * factor for v in values), strict=True))
                column = Column(integers(list(map(scaled.__getitem__, self._texts))), places)
                return column, self._notation(unit, mark)
        index = next(at for at, own in enumerate(values) if places_of(Fraction(own, scale)) is None)
        raise InputError(
            f"{self.place(index)}: {list(self._sizes)[index]} is no finite decimal; "
            "round it, or write the sizes in a smaller unit"
        )

    def _in_whole_numbers(self, digits: Column, base: str) -> tuple[list[int], int]:
        """Gives the different sizes in the base unit, times a number that makes all whole."""
        terms = [term for size in self._sizes.values() for term in size]
        factors = {unit: ratio(unit, base) if base else 1 for unit in {t.unit for t in terms}}
        bottoms = {own.denominator for own, _, _ in terms if not isinstance(own, str)}
        scale = 10**digits.places * lcm(*bottoms) * lcm(*(f.denominator for f in factors.values()))
        steps, tenths = {unit: int(own * scale) for unit, own in factors.items()}, 10**digits.places
        values = []
        for size, scaled in zip(self._sizes.values(), digits.scaled.tolist(), strict=True):
            value = 0
            for amount, unit, _ in size:
                top, bottom = (
                    (scaled, tenths) if isinstance(amount, str) else amount.as_integer_ratio()
                )
                value += top * steps[unit] // bottom
            values.append(value)
        return values, scale

    def _likely_units(self) -> list[str]:
        if not self._kind:
            return [self._titled]
        smallest = min(self._units, key=lambda unit: SCALES[unit].factor)
        if self._kind == "time":
            return ["s"]
        if self._units <= {"yd", "ft", "in"}:
            return ["in", "mm"]
        return [self._titled or smallest, smallest, BASES[self._kind]]

    def _notation(self, unit: str, mark: str | None) -> Notation:
        terms = [term for size in self._sizes.values() for term in size]
        lasts = (size[-1].amount for size in self._sizes.values())
        parts = shown_parts(terms, self._units, unit)
        has_fractions = any(isinstance(last, Fraction) for last in lasts)
        guesses = self._is_a_guess, mixes_decimal_bytes({*self._units, self._titled} - {""})
        return Notation(
            unit, self._bare, parts, has_fractions, mark or ".", *guesses, self._mixture()
        )

    def _mixture(self) -> str:
        terms = ((at, term) for at, size in enumerate(self._sizes.values()) for term in size)
        firsts = {term.unit: at for at, term in reversed(list(terms))}
        if self._bare is not None or len(firsts) < 2:
            return ""
        first, second, *_ = sorted(firsts, key=lambda unit: (firsts[unit], -SCALES[unit].factor))
        return f"{self.place(firsts[second])}: {second} follows {first} in one column"


def shown_parts(
    terms: list[Term], units: Collection[str], unit: str
) -> tuple[tuple[str, str], ...]:
    """Picks the units in which sums are shown, each with the suffix that the user gave it."""
    suffixes = {term.unit: term.suffix for term in reversed(terms) if term.suffix}
    clock = [own for own in ("h", "min", "s") if suffixes.get(own) == ":"]
    if len(clock) > 1:
        return tuple((own, ":") for own in clock)
    falling = sorted(units, key=lambda own: SCALES[own].factor, reverse=True)
    if not any({*units} <= own for own in ({"h", "min", "s"}, {"ft", "in"}, {"lb", "oz"})):
        falling = [unit]
    written: Mapping[str, str] = {own: text for own, text in suffixes.items() if text != ":"}
    return tuple((own, written.get(own, f" {own}")) for own in falling)
