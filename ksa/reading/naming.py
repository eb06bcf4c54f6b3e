"""This module picks the column that names the items, by what each column holds."""

from ksa.notation import vocabulary
from ksa.notation.kinds import Kind, Profile, profile_of
from ksa.notation.words import any_among, words_of
from ksa.reading.options import ReadOptions
from ksa.table import Table

_TITLES = (*vocabulary.NAMES, *vocabulary.MORE_NAMES)


def name_column(table: Table, options: ReadOptions) -> int | None:
    """Prefers a title for names, then any text that tells the rows apart, and then an ID.

    A date, or a value that repeats, serves only where nothing else does.
    """
    named = options.named.under(table.header)
    taken = {*table.roles.values(), *named.summed, *table.link_columns}
    profiles = {i: profile_of(table, i) for i in range(len(table.header)) if i not in taken}
    if table.line_word == "item" and options.has_rules:  # there, rules have always taken positions
        profiles = {i: p for i, p in profiles.items() if not _is_a_bare_number(table, i, p)}
    merits = {index: _merit(table, index, profile) for index, profile in profiles.items()}
    if suited := [index for index, merit in merits.items() if merit is not None]:
        return min(suited, key=lambda index: merits[index] or ())
    # Rules need names, so then a first column of distinct numbers will do.
    is_spare = (options.has_limits or options.has_pairs) and 0 not in named.every
    is_spare |= bool(table.title_lines)  # what stands above the columns names them
    return (
        0 if is_spare and 0 in profiles and len(set(table.columns[0])) == len(table.lines) else None
    )


def _is_a_bare_number(table: Table, index: int, profile: Profile) -> bool:
    return profile.is_numeric and index > 0 and _title_rank(table.header[index]) is None


def _merit(table: Table, index: int, profile: Profile) -> tuple[int, int] | None:
    """Gives a column's class and its place within that, where less is better."""
    words, kind = words_of(table.header[index]), profile.kind
    rank, is_of_a_party = _title_rank(table.header[index]), any_among(words, vocabulary.PARTIES)
    is_the_title = rank is not None and len(words) == 1 and kind is not Kind.LIST
    cells = table.columns[index]
    if not (is_the_title or any(cells[:1]) or 2 * cells.count("") < len(cells)):
        return None
    is_naming = kind in (Kind.NAME, Kind.IDENTIFIER)
    if rank is not None and is_the_title and (profile.variety > 0.5 or not table.lines):
        return (0 if profile.tells_rows_apart or words != ["project"] else 3), rank
    if is_naming and not is_of_a_party:
        if profile.is_numeric:
            return 2, index
        if rank is not None:
            return (0 if profile.tells_rows_apart else 3), rank
        is_sparse = index > 0 and 10 * cells.count("") > len(cells)
        return (1 if index == 0 or (profile.tells_rows_apart and not is_sparse) else 4), index
    if is_naming:
        return 5 + profile.is_numeric, index
    if kind in (Kind.TEXT, Kind.DATE) or is_the_title:
        return 7 + (rank is None), index
    return None


def _title_rank(title: str) -> int | None:
    words = words_of(title)
    return next((at for at, name in enumerate(_TITLES) if any_among(words, [name])), None)
