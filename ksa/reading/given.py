"""This module reads the arguments of `Instance`, where they go beyond lists and a capacity.

A call that says what its objective and its limits are takes each row as an item. Any other call,
and one whose table cannot be taken so, is read as the table's CSV would be.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ksa.errors import InputError
from ksa.model.decimals import Column
from ksa.model.from_lists import check_length, checked_column, model_of
from ksa.model.model import Model
from ksa.notation.doubts import collected_doubts, report, tell
from ksa.notation.sizes.style import notes_on
from ksa.reading.checks.in_memory import other_orders, totals_among_the_items, unread_copies
from ksa.reading.frames import is_a_table, table_of
from ksa.reading.in_memory import names_in, read_in_memory, refuse_options_for_files
from ksa.reading.items import with_options
from ksa.reading.options import NO_COLUMN, ReadOptions
from ksa.rules.building import attached, lookup_for
from ksa.rules.empty_cells import without_empty_cells
from ksa.rules.lookup import Lookup
from ksa.rules.options import from_keywords
from ksa.rules.wording import Wording, wording_of
from ksa.table import Table


class Given(NamedTuple):
    profits: Any
    weights: Any
    capacity: Any
    names: Any
    quantities: Any
    columns: Any
    name: str


class Read(NamedTuple):
    model: Model
    names: Sequence[str] | None
    weights: Column | None  # that were given without a capacity
    note: str | None
    wording: Wording


def read_given(given: Given, keywords: dict[str, Any]) -> Read:
    options = ReadOptions(**from_keywords(keywords))
    refuse_options_for_files(options)
    if given.columns is None and hasattr(given.profits, "iloc") and is_a_table(given.profits):
        given = given._replace(profits=None, columns=given.profits)
    if given.names is not None and not hasattr(given.names, "iloc"):
        given = given._replace(names=list(given.names))  # since there may be two attempts
    lists = {key: getattr(given, key) for key in ("profits", "weights", "quantities", "names")}
    report(other_orders(given.columns, **lists))
    if options.places_all:
        return _for_bins(given, options)
    if given.columns is None:
        if option := _option_for_finding(options) or (options.name_column and "name_column"):
            raise InputError(f"{option} is for a table; give columns=, or drop it")
        return _as_it_stands(given, Table((), (), (), "position"), 0, options)
    table, index_columns = table_of(given.columns)
    as_it_stands = partial(_as_it_stands, given, table, index_columns, options)
    if any(
        one is not None for one in (given.profits, given.weights, given.names, given.quantities)
    ):
        if option := _option_for_finding(options):
            raise InputError(f"{option} is for a table alone; put the lists into its columns")
        read = _first_that_works(as_it_stands, partial(as_it_stands, takes_positions=False))
    elif options.has_objective and given.capacity is None and not _option_for_finding(options):
        read = _first_that_works(as_it_stands, partial(_as_a_file, given, table, options))
    else:
        read = _as_a_file(given, table, options)
    if read.model.copies is None and options.quantity_column is None:
        report(unread_copies(table))
    return read


def _option_for_finding(options: ReadOptions) -> str | None:
    """Names an option that asks the reader to find rows or columns, if one is given."""
    is_given = {
        "profit_column": options.profit_column is not None,
        "weight_column": options.weight_column is not None,
        "quantity_column": options.quantity_column not in (None, NO_COLUMN),
        "totals='skip'": options.totals == "skip",
    }
    return next(filter(is_given.get, is_given), None)


def _first_that_works(first: Callable[[], Read], second: Callable[[], Read]) -> Read:
    try:
        with collected_doubts(are_held=True) as doubts:
            read = first()
    except InputError:
        return second()
    for doubt in doubts:
        tell(doubt)
    return read


def _as_a_file(given: Given, table: Table, options: ReadOptions) -> Read:
    copies = options.quantity_column or NO_COLUMN  # `unread_copies` speaks of them
    options = replace(options, capacity=given.capacity, quantity_column=copies)
    model, names, table, _, notations = read_in_memory(table, given.name, options)
    lookup = lookup_for(model, table, names, given.name)
    lookup.notations |= notations
    return _read(attached(model, lookup, options, given.capacity), names, None, lookup, options)


def _read(
    model: Model,
    names: Sequence[str] | None,
    weights: Column | None,
    lookup: Lookup,
    options: ReadOptions,
) -> Read:
    note = "; ".join(filter(None, (lookup.note, *notes_on(lookup.notations)))) or None
    return Read(model, names, weights, note, wording_of(lookup, options))


def _for_bins(given: Given, options: ReadOptions) -> Read:
    from ksa.reading.bins.building import with_bins
    from ksa.reading.bins.lists import items_of_lists
    from ksa.reading.bins.stock import stock_in_memory

    if given.profits is not None or given.capacity is not None:
        raise InputError("every item is placed, so it needs only its size; give those as weights=")
    if options.bins is not None:
        options = replace(options, bins=stock_in_memory(options.bins))
    table, index_columns = (
        (Table((), (), (), "position"), 0) if given.columns is None else table_of(given.columns)
    )
    names: Sequence[str] | None
    if given.weights is None and table.header and given.names is given.quantities is None:
        model, names, table, _, _ = read_in_memory(table, given.name, options)
        has_positions = names is None
    else:
        names, has_positions = given.names, given.names is None
        if table.header and has_positions:
            table, names, has_positions = names_in(table, index_columns, options)
        model, table = items_of_lists(given.weights, given.quantities, table, given.name)
        if names is not None:
            check_length(len(names := list(map(str, names))), "names", len(model))
    lookup = lookup_for(model, with_options(table, options), names, given.name, None, has_positions)
    model = with_bins(model, lookup, options)
    return _read(attached(model, lookup, options, None), names, None, lookup, options)


def _as_it_stands(
    given: Given,
    table: Table,
    index_columns: int,
    options: ReadOptions,
    takes_positions: bool = True,
) -> Read:
    profits, weights, capacity, names, quantities, columns, name = given
    if profits is None and columns is not None and options.has_objective:
        profits = Column(np.zeros(len(table.lines), dtype=np.int64))
    asks_more = options.has_limits or options.has_objective or options.unlimited
    is_optional = asks_more or (options.has_pairs and weights is None)
    model = model_of(profits, weights, capacity, quantities, name, is_optional)
    if table.header:
        check_length(len(table.lines), "values in each of the columns", len(model))
    table = replace(table, lines=range(len(model)), decimal_mark=options.decimal)
    table, has_positions = with_options(table, options), names is None
    if names is not None:
        check_length(len(names := list(map(str, names))), "names", len(model))
    elif table.header and (options.has_rules or options.name_column is not None):
        table, names, has_positions = names_in(table, index_columns, options)
    loose = (
        None if weights is None or model.rules else checked_column(weights, "weights", len(model))
    )

    def lookup_in(table: Table) -> Lookup:
        uses_positions = has_positions and (takes_positions or names is None)
        return lookup_for(model, table, names, name, loose, uses_positions)

    table = without_empty_cells(table, (), options, lambda table: lookup_in(table).quiet())
    ruled = attached(model, lookup := lookup_in(table), options, capacity)
    if options.totals is None and (columns is not None or hasattr(profits, "iloc")):
        frame = columns if hasattr(columns, "iloc") else profits
        report(totals_among_the_items(ruled, table, names, frame))
    return _read(ruled, names, loose, lookup, options)
