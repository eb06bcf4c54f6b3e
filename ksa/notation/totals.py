"""This module finds the rows that sum up other rows, and so are no items."""

import re
from collections.abc import Sequence
from itertools import chain

import numpy as np

from ksa.model.decimals import Column, Integers, products
from ksa.notation import vocabulary
from ksa.notation.spelling import is_amount
from ksa.notation.titles import is_neutral, meaning_of
from ksa.notation.words import among, words_of

Labels = Sequence[Sequence[str]]  # the columns that could name a row

_WORD = r"(totals?|sum|totaa?l|totale|suma|summa|somme|summe|gesamt(summe|ergebnis)?|toplam)"
_SURE = re.compile(
    rf"((grand )?{_WORD}|overall|average|mean|median|durchschnitt|mittelwert|moyenne|promedio)"
    r"( \(.*\))?:?|(.*\W)?(sub[- ]?totals?|sous[- ]total|zwischensumme)(\W.*)?",
    re.IGNORECASE,
)
_LIKELY = re.compile(rf"\b({_WORD}|ergebnis)\b", re.IGNORECASE)
_BALANCE = re.compile(
    r"((opening|closing|starting|ending|beginning|previous|final) balance"
    r"|(balance )?(brought|carried) forward|bal(ance|\.)? (forward|[bc]/[fd])"
    r"|saldovortrag|(anfangs|end|schluss)saldo|(alter|neuer) (saldo|kontostand)"
    r"|solde (initial|final|pr.c.dent)|saldo (inicial|final|anterior))( (as of|as at|on) .*)?:?",
    re.IGNORECASE,
)
_BALANCE_HINTS = "bal", "forward", "sald", "solde", "kontostand"
_HINT = re.compile("tot|sum|som|ges|top|erg|over|aver|me[ad]|durch|mittel|moy")  # a quick sieve


def is_total(label: str) -> bool:
    return _SURE.fullmatch(label[:200]) is not None


def sounds_like_a_summary(label: str, loosely: bool = False) -> bool:
    """Tells whether a label sounds like "Chosen", "Budget left" or "Selected items".

    With `loosely`, one such as "Total cost" does too.
    """
    words = words_of(label)
    telling = [word for word in words if among(word, vocabulary.SUMMARIES | vocabulary.CAPACITY)]
    if loosely:
        return bool(telling or _LIKELY.search(label))
    is_name = re.search(r"\d", label) or label.casefold() in vocabulary.ALSO_NAMES
    rest = (word for word in words if word not in telling)
    return bool(telling) and not is_name and all(is_neutral(w) or meaning_of(w) for w in rest)


def labelled_totals(labels: Labels) -> list[int]:
    return sorted({row for row, label in _hinting(labels) if is_total(label)})


def balances(columns: Labels) -> set[int]:
    """Gives the rows that carry a statement's balance over, and so are no transactions."""
    found: set[int] = set()
    for cells in (cells for cells in columns if not is_amount(next(filter(None, cells), "0"))):
        if any(map("\n".join(cells).lower().__contains__, _BALANCE_HINTS)):
            found.update(row for row, cell in enumerate(cells) if _BALANCE.fullmatch(cell[:80]))
    return found


def summing_rows(
    columns: Sequence[Column], counts: Integers | None, labels: Labels
) -> tuple[list[int], list[int]]:
    """Gives the rows whose (profit, weight) show them to be totals, and those that only sound so.

    A few small items add up by chance, so the plainer a row's label, the more it must sum.
    """
    size, has_two = len(columns[0]), not np.array_equal(columns[0].scaled, columns[1].scaled)
    worded = [(row, label) for row, label in _hinting(labels) if _LIKELY.search(label)]
    likely, plain = {row for row, _ in worded}, {row for row, label in worded if _leads(label)}
    blank: set[int] = set()
    for column in labels:
        if 0 < 2 * column.count("") <= size:
            blank.update(row for row, label in enumerate(column) if not label)
    profits, weights = (_Sums(column, counts) for column in columns)
    ends = iter([*sorted(likely)[1:], size])
    found: list[int] = []
    for row in sorted(likely | blank | ({0, size - 1} if size else set())):
        spans = [range(row) if row else range(1, size)]
        fewest = 1 if row in likely else 2 if row in blank else 3
        if fewest < 3:
            spans.append(range(found[-1] + 1 if found else 0, row))
        if row in likely:
            spans.append(range(row + 1, next(ends)))
        spans = [span for span in spans if len(span) >= fewest and weights.adds_up(row, span)]
        if fewest == 3 and not has_two:  # nor do the empty cells of a column of credits count
            spans = [s for s in spans if np.count_nonzero(columns[0].scaled[s.start : s.stop]) > 2]
        is_a_sum = any(len(span) > 1 for span in spans)  # and not a mere repeat of one number
        agrees = any(profits.adds_up(row, span) for span in spans)
        if (agrees and (is_a_sum or (has_two and row in plain))) or (is_a_sum and row in plain):
            found.append(row)
            profits.count_as_total(row)
            weights.count_as_total(row)
        elif row in likely and (is_a_sum or (agrees and has_two)):
            plain.add(row)
    return found, sorted(plain.difference(found))


def _leads(label: str) -> bool:
    """Tells whether a label is about its total, as "Ops total" is and "Show cart total" is not."""
    words = [word for word in words_of(label) if not (is_neutral(word) or meaning_of(word))]
    others = [word for word in words if not _LIKELY.search(word)]
    return len(others) < 2 or bool(_LIKELY.match(label.strip("*#-( ")))


def _hinting(labels: Labels) -> list[tuple[int, str]]:
    hinting = (column for column in labels if _HINT.search("\n".join(column).lower()))
    return list(chain(*map(enumerate, hinting)))


class _Sums:
    """Holds the running sums of a column's rows, as they stand and times their copies."""

    def __init__(self, column: Column, counts: Integers | None) -> None:
        self._column = column
        series = [column.scaled] + ([] if counts is None else [products(column.scaled, counts)])
        self._running = [np.concatenate([[0], values.cumsum()]) for values in series]
        self._in_totals = [0] * len(series)

    def count_as_total(self, row: int) -> None:
        for index, running in enumerate(self._running):
            self._in_totals[index] += int(running[row + 1] - running[row])

    def adds_up(self, row: int, span: range) -> bool:
        """Tells whether a row holds the sum of the rows in the span.

        A span from the top may hold subtotals. Decimals may have been rounded one by one.
        """
        value = int(self._column.scaled[row])
        slack = min(len(span) // 2, abs(value) // 200) if self._column.places else 0
        return value != 0 and any(
            abs(int(running[span.stop] - running[span.start]) - subtotals - value) <= slack
            for running, in_totals in zip(self._running, self._in_totals, strict=True)
            for subtotals in (0, in_totals * (span.start == 0))
        )
