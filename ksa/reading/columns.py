"""This module finds the columns of the profit, the weight, the name and the quantity."""

from collections.abc import Sequence

from ksa.errors import InputError
from ksa.notation import vocabulary
from ksa.notation.sizes.terms import is_a_size
from ksa.notation.spelling import spelled
from ksa.notation.titles import Rank, meaning_of
from ksa.notation.words import any_among, words_of
from ksa.reading.bins.titles import size_rank
from ksa.reading.options import NO_COLUMN, ReadOptions
from ksa.rules.language.names import Titles
from ksa.table import Table

NEEDED = ("profit", "weight")
NUMERIC = (*NEEDED, "quantity")

_SAMPLE_ROWS = 200


def position_given(header: Sequence[str], role: str, options: ReadOptions) -> int | None:
    """Gives a column's position if its option gives it by number and not by title, or else None."""
    wanted = str(options.column(role)).strip().casefold()
    if not wanted.isdecimal() or any(title.casefold() == wanted for title in header):
        return None
    return int(wanted) - 1 if 1 <= int(wanted[:9]) <= len(header) else None


def header_score(row: Sequence[str], options: ReadOptions, least: Rank = Rank.LAST_RESORT) -> int:
    """Counts how many of the profit and the weight this row could name, each in its own column."""
    if options.places_all:
        return _score_for_sizes(row, options)
    if options.has_rules and options.named.are_all_in(row):
        return 2
    profit, weight = (set(candidates(row, role, options, least)) for role in NEEDED)
    return min(bool(profit) + bool(weight), len(profit | weight))


def _score_for_sizes(row: Sequence[str], options: ReadOptions) -> int:
    """Gives a row the full score if it names a size. A track called "Time" has its number too."""
    if options.column("weight") is not None and position_given(row, "weight", options) is None:
        return 2 * bool(candidates(row, "weight", options))
    return 2 * (any(map(size_rank, row)) and not any(map(is_a_size, filter(None, row))))


def candidates(
    header: Sequence[str], role: str, options: ReadOptions, least: Rank = Rank.LAST_RESORT
) -> list[int]:
    if (given := options.column(role)) is None:
        meanings = enumerate(map(meaning_of, header))
        return [
            i for i, found in meanings if found and found.could_be(role) and found.rank >= least
        ]
    if (position := position_given(header, role, options)) is not None:
        return [position]
    return Titles(header).places(str(given))


def holds_numbers(column: Sequence[str]) -> bool:
    """Tells whether a column has numbers in more than a stray cell or two."""
    sample = column[:_SAMPLE_ROWS]
    return 3 * sum(spelled(cell) is not None for cell in sample) >= max(len(sample), 1)


def is_a_ledger(table: Table) -> bool:
    return any(any_among(words_of(title), vocabulary.LEDGERS) for title in table.header)


def find_columns(
    table: Table, where: str, options: ReadOptions, wanted: Sequence[str]
) -> dict[str, int]:
    """Gives the position of each role's column.

    Of the profit and the weight, those that are `wanted` are always there.
    """
    header = table.header
    found: dict[str, int] = {}
    given = [role for role in (*wanted, "quantity", "name") if options.column(role) is not None]
    guessed = [role for role in (*wanted, "quantity") if role not in given]
    # A price goes to the role that is left over.
    guessed.sort(key=lambda role: _standing(header, role, options) < (Rank.USUAL, True))
    for role in [*given, *guessed]:
        choice, flag = options.column(role), f"--{role}-column"
        matches = candidates(header, role, options)
        if choice is None:
            free = [index for index in matches if index not in found.values()]
            is_shared = role == "weight" and options.has_objective  # as in --maximize Cost
            matches = _likeliest(table, free or (matches if is_shared else []), role)
        if len(matches) > 1:
            titles = " and ".join(f"{header[index]!r} (column {index + 1})" for index in matches)
            raise InputError(f"{where}: {titles} could each be the {role}; choose with {flag}")
        if matches:
            found[role] = matches[0]
        elif role in NEEDED or choice not in (None, NO_COLUMN):
            raise no_such_column(header, role, where, options)

    for role in wanted:
        if "quantity" in found and role not in given and "total" in words_of(header[found[role]]):
            raise InputError(
                f"{where}: {header[found[role]]!r} may be for all copies, not one; "
                f"confirm it with --{role}-column, or use --quantity-column {NO_COLUMN}"
            )
    return {role: found[role] for role in (*NUMERIC, "name") if role in found}


def no_such_column(
    header: Sequence[str], role: str, where: str, options: ReadOptions
) -> InputError:
    from difflib import get_close_matches

    choice = options.column(role)
    role = "size" if role == "weight" and options.places_all else role
    cure = f"name or number it with --{role}-column"
    if role == "profit" and options.has_rules:
        cure = "name the objective with --maximize or --minimize"
    elif role == "profit" and choice is None and options.capacity is None:
        cure += ", or to place every item use ksa pack or ksa split"
    if near := get_close_matches(str(choice or ""), list(filter(None, header)), 1):
        cure = f"did you mean {near[0]!r}? If not, {cure}"
    titles = ", ".join(repr(title[:30]) for title in header[:12])
    wanted = f"the {role}" if choice is None else repr(choice)
    return InputError(f"{where}: none of the columns {titles} is {wanted}; {cure}")


def _standing(header: Sequence[str], role: str, options: ReadOptions) -> tuple[int, bool]:
    """Gives the best rank of a title for this role alone, and whether there is one."""
    meanings = (meaning_of(header[index]) for index in candidates(header, role, options))
    rank = max((found.rank for found in meanings if found and found.role == role), default=0)
    return rank, bool(rank)


def _likeliest(table: Table, matches: list[int], role: str) -> list[int]:
    """Keeps the columns that suit the role best.

    A column of text, as a size of S, M or L, gives way to one of numbers.
    """
    matches = [index for index in matches if holds_numbers(table.columns[index])] or matches

    def merit(index: int) -> tuple[bool, ...]:
        found = meaning_of(table.header[index])
        if found is None or found.rank == Rank.FIRST_CHOICE:
            return (True,)
        return False, found.is_whole, found.rank == Rank.USUAL, found.role == role

    best = max(map(merit, matches), default=None)
    return [index for index in matches if merit(index) == best]
