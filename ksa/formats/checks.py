"""The doubts about a table that has been read. To add one, write a check and list it in CHECKS."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ksa.formats import vocabulary
from ksa.formats.amounts import Amounts
from ksa.formats.asides import Asides
from ksa.formats.columns import NEEDED, NO_COLUMN, NUMERIC, candidates, header_score, holds_numbers
from ksa.formats.doubts import Doubt
from ksa.formats.header import could_be_data, numbered_cells
from ksa.formats.options import ReadOptions
from ksa.formats.spelling import is_amount
from ksa.formats.titles import Rank, is_neutral, meaning_of
from ksa.formats.units import Unit, unit_of, unit_of_title
from ksa.formats.words import among, any_among, words_of
from ksa.table import Table, Uncalculated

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


def no_items(reading: Reading) -> Doubts:
    if not reading.table.lines:
        yield Doubt(
            "there are no items", "add a row for each, or check that this is the right file"
        )


def header_could_be_an_item(reading: Reading) -> Doubts:
    table = reading.table
    if table.header_line and any(map(could_be_data, numbered_cells(table.header, reading.options))):
        cure = "if it is an item, give --no-header; if not, give the columns by their titles"
        yield Doubt("taken for the header", cure, table.place([table.header_line]))


def items_above_the_header(reading: Reading) -> Doubts:
    table, options = reading.table, reading.options
    is_numbered = bool(numbered_cells(table.header, options))
    limits = {line for limit in reading.asides.limits for line in limit.lines}
    lines = []
    for line, cells in table.margin:
        pair = [cells[table.roles[role]] for role in NEEDED if table.roles[role] < len(cells)]
        if len(pair) == 2 and all(pair) and line not in limits and cells[0][:1] != "#":
            is_rival = is_numbered or header_score(cells, options) == 2
            lines += [line] * (is_rival or all(map(is_amount, pair)))
    if lines and table.header_line:
        problem = f"left out, since {table.place([table.header_line])} is taken for the header"
        yield Doubt(
            problem, "put every item below the header, with its numbers", table.place(lines)
        )


def _about_rows(reading: Reading, lines: Sequence[int], problem: str, cure: str) -> Doubts:
    if lines:
        yield Doubt(problem, cure, reading.table.place(lines))


def headings(reading: Reading) -> Doubts:
    cure = "fill in any that is an item, and start the others with #"
    return _about_rows(reading, reading.asides.headings, "left out, with no numbers", cure)


def faulty_rows(reading: Reading) -> Doubts:
    problem = "left out, with only errors or uncalculated formulas"
    cure = "mend or recalculate them in a spreadsheet, and save"
    return _about_rows(reading, reading.asides.faulty, problem, cure)


def totals(reading: Reading) -> Doubts:
    cure = "fill in both numbers if it is an item, or delete it"
    yield from _about_rows(reading, reading.asides.summaries, "left out as a summary", cure)
    cure = "use --totals keep if they are items"
    yield from _about_rows(reading, reading.totals, "skipped as totals", cure)
    problem = "read as an item, though it may be a total or a summary"
    cure = "delete it if so, or confirm it with --totals keep"
    yield from _about_rows(reading, reading.likely_totals, problem, cure)


def uncertain_columns(reading: Reading) -> Doubts:
    table, options = reading.table, reading.options
    for role in NUMERIC:
        if role not in table.roles or options.column(role) is not None:
            continue
        meaning = meaning_of(title := table.titles[role])
        is_firm = bool(meaning and meaning.is_whole and meaning.rank > Rank.LAST_RESORT)
        least = Rank.USUAL if is_firm else Rank.LAST_RESORT
        rivals = [
            repr(table.header[index])
            for index in candidates(table.header, role, options, least)
            if index in reading.free_columns() and _is_rival(table, index, role, is_firm)
        ]
        flag = f"--{role}-column"
        if rivals:
            problem = f"{title!r} is taken for the {role}, but {' or '.join(rivals)} could be meant"
            yield Doubt(problem, f"choose with {flag}")
        elif meaning and not meaning.is_whole:
            problem = f"{title!r} is taken for the {role} by a part of its title"
            yield Doubt(problem, f"confirm it or choose another with {flag}")


def _is_rival(table: Table, index: int, role: str, is_firm: bool) -> bool:
    """Beside a title that fits in whole, "Budget year" is none, and a price counts once."""
    meaning = meaning_of(table.header[index])
    if (
        meaning
        and is_firm
        and (not meaning.is_whole or (meaning.role, role) == ("either", "profit"))
    ):
        return False
    return holds_numbers(table.columns[index])


def ignored_quantities(reading: Reading) -> Doubts:
    table = reading.table
    if "quantity" in table.roles or reading.options.quantity_column is not None:
        return
    for index in reading.free_columns():
        words = words_of(title := table.header[index])
        is_named = any_among(words, vocabulary.LIKELY_QUANTITY) and not any_among(
            words, vocabulary.DERIVED
        )
        if is_named and not meaning_of(title) and _could_be_counts(table.columns[index], words):
            yield Doubt(
                f"{title!r} may give the copies of each item, but each is taken at most once",
                f"use --quantity-column {index + 1}, or --quantity-column {NO_COLUMN}",
            )


def _could_be_counts(cells: Sequence[str], words: Sequence[str]) -> bool:
    """Not where they number the rows, as under "Item number" or "Part number"."""
    distinct = set(cells)
    counts = [
        cell
        for cell in distinct
        if re.fullmatch(r"\d[\d,. ]*(?<![.,]\d)\s*[^\W\d]*\.?|\d+\.0", cell)
    ]
    if 2 * len(counts) < len(distinct - {""}) or set(counts) <= {"1"}:
        return False
    if not set(words) & {"number", "num"} or "of" in words:
        return True
    if len(words) == 1:
        return list(cells) != [str(row + 1) for row in range(len(cells))]
    return words[0] in ("number", "num") or any(
        among(word, vocabulary.LIKELY_QUANTITY - {"number"})
        for word in words
        if not is_neutral(word)
    )


def uncertain_units(reading: Reading) -> Doubts:
    table = reading.table
    for role, amounts in reading.amounts.items():
        name, titled, title = amounts.unit.name, reading.titled_unit(role).name, table.titles[role]
        if amounts.unitless:
            place = table.place([table.lines[row] for row in amounts.unitless])
            yield Doubt(f"read as {name}, like the rest of {title!r}", "add the unit", place)
        if name and titled and name != titled:
            yield Doubt(
                f"{title!r} is in {titled}, but its cells are read in {name}", "make them agree"
            )


def profits_are_rates(reading: Reading) -> Doubts:
    profit, weight = (reading.amounts[role].unit.name for role in NEEDED)
    if profit == "%" != weight and reading.options.profit_column is None:
        yield Doubt(
            f"the percentages in {reading.table.titles['profit']!r} are added up as they stand",
            "if they are rates of return, use amounts; if not, confirm with --profit-column",
        )


def weights_cost_nothing(reading: Reading) -> Doubts:
    weights = reading.amounts["weight"].column
    if len(weights) > 1 and weights.scaled.max() <= 0:
        yield Doubt("no weight is above 0", "check their signs, and that formulas were calculated")


def hidden_cells(reading: Reading) -> Doubts:
    table, options = reading.table, reading.options
    if table.hidden_lines and options.hidden is None:
        lines = [line for line in table.lines if line in table.hidden_lines]
        cure = "use --hidden skip or --hidden keep"
        yield from _about_rows(reading, lines, "hidden or filtered out, but read as items", cure)
    for role in reading.amounts:
        if table.roles[role] in table.hidden_columns and options.column(role) is None:
            problem = f"the hidden column {table.titles[role]!r} is taken for the {role}"
            yield Doubt(problem, f"confirm it or choose another with --{role}-column")


def uncalculated_formulas(reading: Reading) -> Doubts:
    table = reading.table
    for role in reading.amounts if table.sheet else ():
        cells = zip(table.lines, table.column(role), strict=True)
        if lines := [line for line, cell in cells if isinstance(cell, Uncalculated)]:
            yield Doubt(
                f"a formula in {table.titles[role]!r} is read as 0, but seems uncalculated",
                "recalculate the workbook in a spreadsheet, and save",
                table.place(lines),
            )


def stated_limits(reading: Reading) -> Doubts:
    limits, is_given = reading.asides.limits, reading.options.capacity is not None
    capacities = {limit.text for limit in limits if limit.is_capacity}
    ignored = [limit.lines[-1] for limit in limits if not limit.is_capacity or len(capacities) > 1]
    problem = "the answer takes no account of this limit"
    yield from _about_rows(reading, ignored, problem, "check it against the answer, or delete it")
    if not is_given and (year := re.fullmatch(r"20[1-4][1-9]|20[23]0", "".join(capacities))):
        yield Doubt(f"{year[0]} is taken for the capacity, but may be a year", "give --capacity")


CHECKS = (
    no_items,
    header_could_be_an_item,
    items_above_the_header,
    headings,
    faulty_rows,
    totals,
    uncertain_columns,
    ignored_quantities,
    uncertain_units,
    profits_are_rates,
    weights_cost_nothing,
    hidden_cells,
    uncalculated_formulas,
    stated_limits,
)
