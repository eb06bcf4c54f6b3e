"""This module gives a model the bins or the groups that the options ask for."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ksa.errors import InputError
from ksa.model.bins.stock import BALANCES, MOST_GROUPS, MOST_PIECES, Aim, BinKind, Bins
from ksa.model.decimals import Column, Number, column_of
from ksa.model.model import Model
from ksa.notation import vocabulary
from ksa.notation.doubts import Doubt, report
from ksa.notation.words import any_among, words_of
from ksa.reading.bins.materials import materials_of
from ksa.reading.bins.sizes import Given, Sized, sized
from ksa.reading.bins.stock import WHERE, Stock, read_stock
from ksa.reading.bins.titles import size_rank
from ksa.reading.options import ReadOptions
from ksa.rules.lookup import Lookup
from ksa.rules.spellings import key_of

_LOSSES = "kerf", "trim", "keep"


def with_bins(model: Model, lookup: Lookup, options: ReadOptions) -> Model:
    """Completes a model whose `bins` hold its sizes, and whatever its file said of the bins."""
    if model.bins is None:
        raise InputError(
            f"{lookup.where} holds a choice of items, and no sizes to place; list them in a table"
        )
    if model.available().sum(dtype=float) > MOST_PIECES:
        raise InputError(f"{lookup.where} has over 10^12 pieces; plan a part, and repeat that")
    is_a_split = options.is_a_split or (model.bins.into and not options.given("bin", "bins"))
    if is_a_split and options.command != "pack":
        bins = _groups(model.bins, lookup, options)
    else:
        bins = _bins(model.bins, lookup, options)
    return with_an_aim(model, bins)


def with_an_aim(model: Model, bins: Bins) -> Model:
    values = bins.sizes[0] if bins.into else column_of([k.cost for k in bins.kinds], "the costs")
    nothing = Column(np.zeros(len(model), dtype=np.int64), values.places)
    return replace(model, objective=nothing, bins=bins, minimizes=bins.aim != "smallest")


def _sized(title: str, givens: Sequence[Given], lookup: Lookup, may_be_negative: bool) -> Sized:
    index = lookup.index_or_none(title)
    found = sized(lookup.weights(title), () if index is None else lookup.texts(title), givens)
    if not may_be_negative and found.column.scaled.min(initial=0) < 0:
        place = lookup.place(int(found.column.scaled.argmin()))
        raise InputError(f"{place}: the {lookup.title(title)} is below 0; give a size from 0 on")
    for given, limit in zip(givens, found.limits, strict=True):
        if limit < 0:
            raise InputError(f"{given.what} is below 0; give a size from 0 on")
    lookup.notations[lookup.title(title)] = found.notation
    return found


def _groups(stated: Bins, lookup: Lookup, options: ReadOptions) -> Bins:
    if (into := stated.into if options.into is None else options.into) is None:
        raise InputError(f"{lookup.where} states no number of groups; give it with --into")
    if flags := options.given("by", *_LOSSES):
        raise InputError(f"a split has groups, and no bins; drop {flags[0]}")
    if len(stated.sizes) > 1:
        raise InputError(f"{lookup.where} has several sizes an item; a split evens out only one")
    column = _sized(stated.titles[0], (), lookup, may_be_negative=False).column
    aim: Aim = next((own for own in BALANCES if own == options.balance), "largest")
    return Bins(stated.titles, (column,), (), _count_of_groups(into), aim)


def _count_of_groups(given: object) -> int:
    text = str(given).strip()
    if not (text.isdecimal() and len(text) < 9 and 1 <= int(text) <= MOST_GROUPS):
        raise InputError(
            f"--into cannot be {text[:30]}; use a whole number from 1 to {MOST_GROUPS:,}"
        )
    return int(text)


def _bins(stated: Bins, lookup: Lookup, options: ReadOptions) -> Bins:
    stock = _stock(stated, lookup, options)
    titles, count = tuple(map(lookup.title, stock.limits)), len(stock.quantities)
    losses = [Given(getattr(options, own) or 0, f"the {own}", options.decimal) for own in _LOSSES]
    losses = [own._replace(value=own.value or Fraction(0)) for own in losses]
    is_as_stated = not options.given("bin", "bins", *_LOSSES) and not lookup.table.header
    first, *others = (
        _sized(title, givens + losses * (at == 0), lookup, is_as_stated)
        for at, (title, givens) in enumerate(stock.limits.items())
    )
    kerf, trim, keep = first.limits[count:]
    capacities = list(zip(first.limits[:count], *(own.limits for own in others), strict=True))
    aim: Aim = "count" if options.bins is None else "size" if stock.costs is None else "cost"
    costs: Sequence[Number] = stock.costs or (first.limits[:count] if aim == "size" else [1])
    materials, taken = materials_of(stock, lookup, options)
    names = stock.names if options.bins is not None else [None]
    kinds = tuple(map(BinKind, names, capacities, stock.quantities, costs, taken))
    report(_doubts(titles, first, kerf, lookup, options), lookup.where)
    if not stock.is_counted:
        lookup.notes.append("the stock has no Quantity, so there is any number of each kind")
    columns = tuple(own.column for own in (first, *others))
    own_keep = None if options.keep is None else keep
    return Bins(titles, columns, kinds, None, aim, kerf, trim, own_keep, materials)


def _stock(stated: Bins, lookup: Lookup, options: ReadOptions) -> Stock:
    if options.bins is not None:
        table = replace(options.bins, decimal_mark=options.decimal)
        stock = read_stock(
            table, [*lookup.table.header, *stated.titles], stated.titles[0], options.by
        )
        if lacking := [title for title in stated.titles if title not in stock.limits]:
            raise InputError(f"{WHERE} has no column {lacking[0]!r}; give each bin's limit there")
        return stock._replace(
            limits={title: stock.limits[title] for title in stated.titles} | stock.limits
        )
    titles = (*stated.titles[:1], *options.bin_column[1:]) if options.bin_column else stated.titles
    givens = [Given(value, "the bin", options.decimal) for value in options.bin]
    if not givens and stated.kinds:
        givens = [Given(Fraction(value), "the bin") for value in stated.kinds[0].capacities]
    if not givens:
        sheet = ", which may be this workbook if it has a sheet Stock" * bool(lookup.table.sheet)
        cure = f"give its size with --bin, or a table of stock with --bins{sheet}"
        raise InputError(f"{lookup.where} states no bin; {cure}")
    if len(givens) != len(titles):
        raise InputError(
            f"there are {len(givens)} limit(s) a bin for {len(titles)} size(s) an item; give each "
            "--bin its --bin-column, or list several kinds of bin in a table for --bins"
        )
    if len(set(map(lookup.index, titles))) < len(titles):
        raise InputError("a column has two limits; give each --bin-column once")
    return Stock(
        [""], {t: [g] for t, g in zip(titles, givens, strict=True)}, [None], True, None, []
    )


def _doubts(
    titles: Sequence[str],
    first: Sized,
    kerf: Number,
    lookup: Lookup,
    options: ReadOptions,
) -> Iterator[Doubt]:
    sizes, table = first.column, lookup.table
    if len(sizes) and kerf > 0 and sizes.floor(kerf) >= sizes.scaled.max():
        problem = f"the kerf of {first.notation.show(kerf)} is as large as any piece"
        yield Doubt(problem, "if that is not meant, give its unit")
    edges = [title for title in titles if (size_rank(title) or (0,))[0] == 1]
    if options.bins is not None and titles[1:] and edges:
        problem = f"the {edges[0]!r} of the pieces in a bin is added up, as a weight would be"
        yield Doubt(problem, "if it tells which stock a piece needs, give it to --by")
    named = options.named.under(table.header).every
    for index, title in enumerate(() if options.by else table.header):
        is_a_material = any_among(words_of(title), vocabulary.MATERIALS) and index not in named
        if is_a_material and len(set(map(key_of, set(table.columns[index])))) > 1:
            problem = f"pieces that differ in {title!r} may share a bin"
            yield Doubt(problem, "keep them apart with --by, or else rename that column")
