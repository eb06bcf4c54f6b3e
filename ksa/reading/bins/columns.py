"""This module finds the columns of the size and the quantity, for items that must all be placed."""

from collections.abc import Sequence
from dataclasses import replace

from ksa.errors import InputError
from ksa.notation.doubts import Doubt, report
from ksa.notation.kinds import Kind, profile_of
from ksa.notation.sizes.terms import is_a_size
from ksa.notation.words import words_of
from ksa.reading.bins.titles import counts_pieces, limited_by, size_rank
from ksa.reading.columns import candidates, find_columns, no_such_column
from ksa.reading.options import NO_COLUMN, ReadOptions
from ksa.table import Table

_SAMPLE_ROWS = 200


def holds_sizes(cells: Sequence[str]) -> bool:
    sample = list(filter(None, cells[:_SAMPLE_ROWS]))
    return not cells or 3 * sum(map(is_a_size, sample)) >= max(len(sample), 1)


def size_roles(table: Table, where: str, options: ReadOptions) -> dict[str, int]:
    """Gives the position of each role's column. The size has the role of the weight."""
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
    if "weight" not in roles:
        free = [at for at in numeric if at != roles.get("quantity")]
        roles["weight"] = size = _likeliest_size(table, free, where, options)
        if "quantity" in roles and "total" in words_of(table.header[size]):
            raise InputError(
                f"{where}: {table.header[size]!r} may be for all copies, not one; "
                f"confirm it with --size-column, or use --quantity-column {NO_COLUMN}"
            )
    return roles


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
    ranks = {at: rank for at in free if (rank := size_rank(table.header[at]))}
    if not ranks:
        free = [at for at in free if profile_of(table, at).kind is not Kind.IDENTIFIER] or free
        if not free:
            raise no_such_column(table.header, "weight", where, options)
        return _only(free, table, where, "size")
    best = min(ranks.values())
    ruled = options.named.under(table.header).every  # a rule for each bin takes care of those
    firsts = [at for at, rank in ranks.items() if rank == best]
    size = _only([at for at in firsts if at not in ruled] or firsts, table, where, "size")
    rivals = [at for at, rank in ranks.items() if at != size and at not in ruled]
    varied = [at for at in rivals if ranks[at][0] == 1 and len(set(table.columns[at])) > 1]
    title = table.header[size]
    if varied and str(options.by).casefold() != table.header[varied[0]].casefold():
        problem = f"only {title!r} fills a bin, and {table.header[varied[0]]!r} plays no part"
        cure = "confirm it with --size-column, or keep different values apart with --by"
        report([Doubt(problem, cure)], where)
    elif (best[1] or best[0] > 1) and len(free) > 1:
        cure = "confirm it or choose another with --size-column"
        report([Doubt(f"{title!r} is taken for the size", cure)], where)
    return size
