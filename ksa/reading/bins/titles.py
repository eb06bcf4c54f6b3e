"""This module tells by their titles which columns may hold sizes, counts or a stock's costs."""

from collections.abc import Sequence

from ksa.notation import vocabulary
from ksa.notation.sizes.scales import SCALES, unit_in_title, unit_spelled
from ksa.notation.titles import is_neutral, meaning_of
from ksa.notation.words import among, any_among, words_of

_OF_A_SIZE = {"cut", "finished", "stock", "bar", "run", "running", "processing", "play", "story"}


def size_rank(title: str) -> tuple[int, bool] | None:
    """Gives a title's rank as one over sizes, where less is better, and whether it says more."""
    words = words_of(title)
    if "per" in words and not any_among(words, vocabulary.ONE_ITEM):
        return None
    if any_among(words, vocabulary.DERIVED) or title.casefold() in ("w", "l"):
        return None if title[1:] else (0, False)
    for rank, known in enumerate(vocabulary.SIZES):
        if any_among(words, known):
            others = (word for word in words if not (among(word, known) or word in _OF_A_SIZE))
            is_plain = all(is_neutral(word) or unit_spelled(word) for word in others)
            return rank, not is_plain or "total" in words
    if unit_in_title(title):
        return 0, not _OF_A_SIZE.issuperset(words)
    meaning = meaning_of(title)
    return (len(vocabulary.SIZES), True) if meaning and meaning.role != "quantity" else None


def counts_pieces(title: str, known: frozenset[str] = vocabulary.PIECE_COUNTS) -> bool:
    meaning = meaning_of(title)
    return " ".join(words_of(title)) in known or bool(meaning and meaning.role == "quantity")


def is_a_cost(title: str) -> bool:
    return any_among(words_of(title), vocabulary.STOCK_COSTS)


def kind_in(title: str) -> str:
    """Tells what the unit in a title measures, if it has one."""
    return SCALES[unit].kind if (unit := unit_in_title(title)) else ""


def stem(title: str) -> tuple[str, ...]:
    """Gives what a title limits, so that "Max weight (kg)" and "Weight" are alike."""
    words = words_of(title)
    own = [w for w in words if w not in ("max", "maximum", "limit", "capacity", "stock", "bin")]
    own = [word for word in own if not unit_spelled(word)] or own or words
    own = ["weight" if word in ("payload", "load", "mass") else word for word in own]
    return *own, *filter(str.isdigit, title.partition("(")[0])


def limited_by(stock: Sequence[str], header: Sequence[str]) -> dict[int, int]:
    """Gives, for each of the stock's titles that limits a column of the items, that column."""
    stems, found, guessed = list(map(stem, header)), {}, {}
    for index, title in enumerate(stock):
        is_a_name = any_among(words_of(title), {*vocabulary.NAMES, *vocabulary.IDENTIFIERS})
        is_other = is_a_name or is_a_cost(title) or counts_pieces(title, vocabulary.STOCK_COUNTS)
        alike = [at for at, own in enumerate(header) if kind_in(own) == kind_in(title) != ""]
        if (
            not is_other
            and stem(title) not in stems
            and len(set(map(stems.__getitem__, alike))) == 1
        ):
            guessed[index] = alike[0]
        if not is_other and stem(title) and stem(title) in stems:
            same = [at for at, own in enumerate(header) if own.casefold() == title.casefold()]
            found[index] = same[0] if same else stems.index(stem(title))
    columns = [*found.values(), *guessed.values()]
    return found | {index: at for index, at in guessed.items() if columns.count(at) == 1}
