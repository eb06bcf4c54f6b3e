"""These checks raise the doubts about a table's rows and cells.

To add one, write it and list it below.
"""

import re
from collections.abc import Sequence

from ksa.notation import vocabulary
from ksa.notation.doubts import Doubt
from ksa.notation.spelling import is_amount
from ksa.notation.titles import meaning_of
from ksa.notation.words import among, words_of
from ksa.reading.checks.findings import Doubts, Reading
from ksa.reading.checks.money import is_the_same_money
from ksa.reading.columns import NEEDED, header_score
from ksa.reading.header import could_be_data, numbered_cells
from ksa.table import Uncalculated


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
    if table.title_lines:
        return
    is_numbered = bool(numbered_cells(table.header, options))
    limits = {line for limit in reading.asides.limits for line in limit.lines}
    lines = []
    for line, cells in table.margin:
        used = (table.roles[role] for role in NEEDED if role in table.roles)
        pair = [cells[index] for index in used if index < len(cells)]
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
    return _about_rows(reading, reading.asides.headings, "left out, for lack of numbers", cure)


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
    cure = "use --totals skip if so, or confirm it with --totals keep"
    if reading.options.totals == "skip":
        cure = "delete it if so, or else rename it"
    yield from _about_rows(reading, reading.likely_totals, problem, cure)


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
    limits, options = reading.asides.limits, reading.options
    is_given, title = (
        options.capacity is not None or options.knapsacks or options.given("bin", "bins", "into"),
        reading.table.titles.get("weight"),
    )
    capacities = {limit.text for limit in limits if limit.is_capacity}
    ignored = [
        limit.lines[-1]
        for limit in limits
        if (not limit.is_capacity or len(capacities) > 1 or title is None)
        and not is_the_same_money(limit.text, options.capacity)
    ]
    problem = "the answer takes no account of this limit"
    yield from _about_rows(reading, ignored, problem, "give it as a --rule, or delete it")
    if is_given or title is None:
        return
    for limit in limits:
        named = [word for word in words_of(limit.label) if not among(word, vocabulary.CAPACITY)]
        is_another = any(meaning_of(word) and word not in words_of(title) for word in named)
        if limit.is_capacity and is_another and "budget" not in words_of(limit.label):
            problem = f"{limit.label!r} is taken for the limit on {title!r}"
            yield Doubt(problem, "give --capacity, or choose with --weight-column")
    if year := re.fullmatch(r"20[1-4][1-9]|20[23]0", "".join(capacities)):
        yield Doubt(f"{year[0]} is taken for the capacity, but may be a year", "give --capacity")


ROW_CHECKS = (
    no_items,
    header_could_be_an_item,
    items_above_the_header,
    headings,
    faulty_rows,
    totals,
    hidden_cells,
    uncalculated_formulas,
    stated_limits,
)
