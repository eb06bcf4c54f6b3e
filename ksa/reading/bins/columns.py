"""This module finds the columns of the size and the quantity, for items that must all be placed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ksa.errors import InputError
from ksa.notation import vocabulary
from ksa.notation.capacity import size_given
from ksa.notation.doubts import Doubt, report
from ksa.notation.kinds import Kind, profile_of
from ksa.notation.sizes.scales import SCALES
from ksa.notation.sizes.terms import is_a_size, size_of
from ksa.notation.words import words_of
from ksa.reading.bins.titles import counts_pieces, kind_in, limited_by, size_rank
from ksa.reading.columns import candidates, find_columns, no_such_column
from ksa.reading.options import NO_COLUMN, ReadOptions
from ksa.rules.language.names import Titles
from ksa.table import Table, Typed

_SAMPLE_ROWS = 200


def holds_sizes(cells: Sequence[str]) -> bool:
    sample = list(filter(None, cells[:_SAMPLE_ROWS]))
    return not cells or 3 * sum(map(is_a_size, sample)) >= max(len(sample), 1)


def size_roles(table: Table, where: str, options: ReadOptions) -> dict[str, int]:
    """Gives the position of each role's column. The size has the role of the weight."""
    if len(options.bin) > 1 and not options.bin_column:
        raise InputError(
            "--bin is given several times; give each its --bin-column, "
            "or list several kinds of bin in a table for --bins"
        )
    asked = replace(options, quantity_column=options.quantity_column or NO_COLUMN)
    roles = find_columns(table, where, asked, ())
    if options.column("weight") is not None:
        if not (found := candidates(table.header, "weight", options)):
            raise no_such_column(table.header, "weight", where, options)
        roles["weight"] = _only(found, table, where, "size")
    numeric = [
        at for at, own in enumerate(table.columns) if at not in roles.values() and holds_sizes(own)
    ]
    counts = [at for at in numeric if counts_pieces(table.header[at])]
    if options.quantity_column is None and counts and ("weight" in roles or numeric != counts):
        roles["quantity"] = _only(counts, table, where, "quantity")
    if options.quantity_column is None and "quantity" not in roles:
        report(_unread_counts(table, numeric), where)
    if "weight" not in roles:
        free = [at for at in numeric if at != roles.get("quantity")]
        roles["weight"] = size = _likeliest_size(table, free, where, options)
        if "quantity" in roles and "total" in words_of(table.header[size]):
            raise InputError(
                f"{where}: {table.header[size]!r} may be for all copies, not one; "
                f"confirm it with --size-column, or use --quantity-column {NO_COLUMN}"
            )
    return roles


def with_a_count(table: Table, options: ReadOptions) -> Table:
    """Gives each row the size 1, if the size is to be "count" and no column has that title."""
    if str(options.size_column).casefold() != "count" or Titles(table.header).places("count"):
        return table
    ones: list[str] = [Typed(1)] * len(table.lines)
    return replace(table, header=[*table.header, "count"], columns=[*table.columns, ones])


def _unread_counts(table: Table, numeric: list[int]) -> Iterator[Doubt]:
    for at in numeric if numeric[1:] else ():
        cells, title = table.columns[at], table.header[at]
        counts_up = cells == [str(row + 1) for row in range(len(cells))]
        if title.casefold() in ("#", "x", "\u00d7", "n") and not counts_up:
            problem = f"{title!r} may give the copies of each item, but each is placed once"
            yield Doubt(
                problem, f"use --quantity-column {at + 1}, or --quantity-column {NO_COLUMN}"
            )


def _only(found: list[int], table: Table, where: str, role: str) -> int:
    if found[1:]:
        titles = " and ".join(f"{table.header[at]!r} (column {at + 1})" for at in found[:12])
        raise InputError(f"{where}: {titles} could each be the {role}; choose with --{role}-column")
    return found[0]


def _likeliest_size(table: Table, free: list[int], where: str, options: ReadOptions) -> int:
    if isinstance(stock := options.bins, Table):
        limited = limited_by(stock.header, table.header).items()
        if found := [at for own, at in limited if at in free and holds_sizes(stock.columns[own])]:
            return min(found, key=lambda at: size_rank(table.header[at]) or (9, True))
    ruled = options.named.under(table.header).every  # a rule for each bin takes care of those
    free = [at for at in free if profile_of(table, at).kind is not Kind.IDENTIFIER or at in ruled]
    if not free:
        raise InputError(
            f"{where}: no column holds sizes; name one with --size-column, "
            "or give --size-column count if each item counts the same"
        )
    if all(kinds := [_kind_of(table, at) for at in free]):
        wanted = _kinds_of_the_bin(options)
        free = [at for at, kind in zip(free, kinds, strict=True) if kind in wanted] or free
    ranks = {at: size_rank(table.header[at]) or (len(vocabulary.SIZES), True) for at in free}
    best = min(ranks.values())
    firsts = [at for at, rank in ranks.items() if rank == best]
    size = _only([at for at in firsts if at not in ruled] or firsts, table, where, "size")
    apart = {at for title in options.by for at in Titles(table.header).places(title)}
    rivals = {at: rank for at, rank in ranks.items() if at not in (size, *ruled, *apart)}
    report(_doubts(table, size, rivals), where)
    return size


def _kind_of(table: Table, index: int) -> str:
    units = (term.unit for cell in table.columns[index][:1] for term in size_of(cell) or ())
    return next(
        (SCALES[unit].kind for unit in units if unit in SCALES), kind_in(table.header[index])
    )


def _kinds_of_the_bin(options: ReadOptions) -> set[str]:
    terms = (term for given in options.bin for term in size_given(given) or ())
    return {SCALES[term.unit].kind for term in terms if term.unit in SCALES and term.unit != "m"}


def _doubts(table: Table, size: int, rivals: dict[int, tuple[int, bool]]) -> Iterator[Doubt]:
    title, rank = table.header[size], size_rank(table.header[size])
    varied = [at for at, own in rivals.items() if own[0] == 1 and len(set(table.columns[at])) > 1]
    is_unknown = rank is None and len(table.header) > 1 and table.header_line is not None
    if varied:
        problem = f"only {title!r} fills a bin, and {table.header[varied[0]]!r} plays no part"
        cure = "confirm it with --size-column, or keep different values apart with --by"
        yield Doubt(problem, cure)
    elif is_unknown or (rivals and (rank != (0, False) or min(rivals.values())[0] == 0)):
        cure = "confirm it or choose another with --size-column"
        yield Doubt(f"{title!r} is taken for the size", cure)
