"""These checks raise the doubts about a table's columns. To add one, write it and list it below."""

import re
from collections.abc import Iterator, Sequence

from ksa.notation import vocabulary
from ksa.notation.amounts import doubts_about
from ksa.notation.doubts import Doubt
from ksa.notation.titles import Meaning, Rank, is_neutral, meaning_of
from ksa.notation.units import unit_of_title
from ksa.notation.words import among, any_among, words_of
from ksa.reading.checks.findings import Doubts, Reading
from ksa.reading.columns import NEEDED, NUMERIC, holds_numbers, is_a_ledger
from ksa.reading.options import NO_COLUMN
from ksa.table import Table

_COUNT = r"\d[\d,. ]*(?<![.,]\d)\s*[^\W\d]*\.?|\d+\.0"
_MOST_COUNTED = 100


def uncertain_columns(reading: Reading) -> Doubts:
    table, options = reading.table, reading.options
    for role in () if options.places_all else NUMERIC:
        if role not in table.roles or options.column(role) is not None:
            continue
        if (meaning := meaning_of(title := table.titles[role])) is None:
            continue
        rivals = [repr(table.header[index]) for index in _rivals(reading, role, meaning)]
        flag = f"--{role}-column"
        if rivals:
            problem = f"{title!r} is taken for the {role}, but {' or '.join(rivals)} could be meant"
            yield Doubt(problem, f"choose with {flag}")
        elif not meaning.is_whole:
            problem = f"{title!r} is taken for the {role} by a part of its title"
            yield Doubt(problem, f"confirm it or choose another with {flag}")


def _rivals(reading: Reading, role: str, meaning: Meaning) -> Iterator[int]:
    """Yields the unused columns that could have this role too.

    Beside a title that fits in whole, "Budget year" and "Hours" are no rivals.
    """
    table = reading.table
    is_firm = meaning.is_whole and meaning.rank > Rank.LAST_RESORT
    for index in reading.free_columns():
        other, cells = meaning_of(table.header[index]), table.columns[index]
        if (meaning.role, role) == ("either", "profit"):  # a price is seldom what people maximise
            is_named = index != table.roles.get("name") and not _is_about_copies(
                table.header[index]
            )
        elif other and is_firm:  # a price counts once, against the weight
            is_named = other.is_whole and other.rank >= Rank.USUAL
            is_named &= other.role == role or (other.role, role) == ("either", "weight")
        else:
            is_named = other is not None and other.could_be(role)
        if is_named and holds_numbers(cells) and not _numbers_the_rows(cells):
            yield index


def ignored_quantities(reading: Reading) -> Doubts:
    table = reading.table
    if "quantity" in table.roles or reading.options.quantity_column is not None:
        return
    how = "placed" if reading.options.places_all else "taken at most"
    for index in reading.free_columns():
        if _is_a_serial_number(table, index) or _is_money(table, index):
            continue
        if _is_about_copies(title := table.header[index]) and _could_be_counts(
            table.columns[index]
        ):
            yield Doubt(
                f"{title!r} may give the copies of each item, but each is {how} once",
                f"use --quantity-column {index + 1}, or --quantity-column {NO_COLUMN}",
            )


def _is_a_serial_number(table: Table, index: int) -> bool:
    """Tells whether a column holds serial numbers, as a ledger's "Num" does.

    Counts under such a title are small, and repeat or go up and down.
    """
    words = words_of(table.header[index])
    if len(words) != 1 or words[0] not in vocabulary.SERIAL_NUMBERS:
        return False
    numbers = [int(cell[:18]) for cell in table.columns[index] if cell.isascii() and cell.isdigit()]
    rises = len(numbers) > 3 and numbers == sorted(set(numbers))
    is_first = index == 0 and words != ["num"]
    return is_first or rises or is_a_ledger(table) or min(numbers, default=0) > _MOST_COUNTED


def _is_money(table: Table, index: int) -> bool:
    if "amount" not in words_of(table.header[index]):
        return False
    has_cents = any(re.search(r"[.,]\d\d$|^[-(]", cell) for cell in table.columns[index])
    if any(any_among(words_of(title), vocabulary.CURRENCY_TITLES) for title in table.header):
        return True
    return has_cents or is_a_ledger(table) or bool(unit_of_title(table.header[index]).currency)


def _is_about_copies(title: str) -> bool:
    """Tells whether a title speaks of copies.

    "In stock" and "No. of pieces" do, but "Max age" and "Item number" do not.
    """
    words = words_of(title)
    if len(words) > 1 and words[-1] in ("number", "num", "no", "unit"):
        return False
    known = vocabulary.LIKELY_QUANTITY | vocabulary.QUANTITY_QUALIFIERS
    return any_among(words, vocabulary.LIKELY_QUANTITY) and all(
        among(word, known) or is_neutral(word) for word in words
    )


def _could_be_counts(cells: Sequence[str]) -> bool:
    distinct = set(cells) - {""}
    counts = {cell for cell in distinct if re.fullmatch(_COUNT, cell)}
    return 2 * len(counts) >= len(distinct) and not counts <= {"1"} and not _numbers_the_rows(cells)


def _numbers_the_rows(cells: Sequence[str]) -> bool:
    return len(cells) > 3 and any(
        all(cell == str(row) for row, cell in enumerate(cells, first)) for first in (0, 1)
    )


def ignored_rules(reading: Reading) -> Doubts:
    """Doubts each unused key of JSON that sounds like a rule.

    A table's further columns are plainly remarks, but a key of JSON looks like an order.
    """
    table = reading.table
    for index in reading.free_columns() if table.line_word == "item" else ():
        is_set = any(cell not in ("", "false", "0", "[]") for cell in table.columns[index])
        if is_set and any_among(words_of(table.header[index]), vocabulary.RULES):
            problem = f"the answer takes no account of the unknown key {table.header[index]!r}"
            yield Doubt(problem, "give it to --rule or --requires-column, or remove it")


def uncertain_units(reading: Reading) -> Doubts:
    table = reading.table
    for role, amounts in reading.amounts.items():
        name, titled, title = amounts.unit.name, reading.titled_unit(role).name, table.titles[role]
        for rows, problem, cure in doubts_about(amounts, title, table.column(role)):
            yield Doubt(problem, cure, table.place([table.lines[r] for r in rows]) if rows else "")
        if name and titled and name != titled and not (amounts.unitless or amounts.notation):
            yield Doubt(
                f"{title!r} is in {titled}, but its cells are read in {name}", "make them agree"
            )


def profits_are_rates(reading: Reading) -> Doubts:
    if not set(NEEDED) <= set(reading.amounts):
        return
    profit, weight = (reading.amounts[r].unit.name or reading.titled_unit(r).name for r in NEEDED)
    if profit == "%" != weight and reading.options.column("profit") is None:
        yield Doubt(
            f"the percentages in {reading.table.titles['profit']!r} are added up as they stand",
            "if they are rates of return, use amounts; if not, confirm with --profit-column",
        )


def weights_cost_nothing(reading: Reading) -> Doubts:
    weights = reading.amounts.get("weight")
    if reading.options.is_a_split:
        return
    if weights and len(weights.column) > 1 and weights.column.scaled.max() <= 0:
        yield Doubt("no weight is above 0", "check their signs, and that formulas were calculated")


COLUMN_CHECKS = (
    uncertain_columns,
    ignored_quantities,
    ignored_rules,
    uncertain_units,
    profits_are_rates,
    weights_cost_nothing,
)
