"""This module parses amounts, by the grammar in parsing.py."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

from ksa.model.rules.protocol import Sense
from ksa.notation.spelling import is_amount
from ksa.rules.language.forms import AMOUNT
from ksa.rules.language.names import Among, Names, first_stop, known_ends, next_of
from ksa.rules.language.parts import (
    Amount,
    Constant,
    Count,
    Operation,
    Title,
)
from ksa.rules.language.tokens import Tokens

MOST_DEPTH = 20
SENSES: dict[str, Sense] = {
    **dict.fromkeys(("<=", "=<", "\u2264"), "<="),
    **dict.fromkeys((">=", "=>", "\u2265"), ">="),
    **dict.fromkeys(("=", "=="), "="),
}
_AFTER_A_FACTOR = "+", "-", "*", "/", ")", "sign", "per", "where"
_MOST_OPERATORS = 3  # within a number, as in -1e-5


class AmountParser:
    def __init__(self, tokens: Tokens, names: Names) -> None:
        self.tokens, self.names, self._depth = tokens, names, 0

    def title_end(self, *words: str) -> int | None:
        """Finds the end of a known title that comes next, or gives None.

        A title with a 'per' or 'where' in it is only the second choice.
        """
        tokens = self.tokens
        ends = known_ends(tokens, self.names, Among.TITLES, (*_AFTER_A_FACTOR, *words))
        if len(ends) > 1:
            bar = next_of(tokens, ("per", "where"), tokens.at + 1)
            ends = [end for end in ends if end <= bar] or ends
        return max(ends, default=None)

    def amount(self, *words: str) -> Amount:
        """Parses an amount. Besides the usual tokens, any of `words` may follow it."""
        tokens, terms = self.tokens, []
        sign = None if self.title_end(*words) else tokens.accept("-", "+")
        while True:
            term = self.product(words)
            terms.append(Operation("-", (term,)) if sign == "-" else term)
            if not (sign := tokens.accept("+", "-")):
                return terms[0] if len(terms) == 1 else Operation("+", tuple(terms))

    def product(self, words: tuple[str, ...]) -> Amount:
        tokens, factors = self.tokens, [self._factor(words)]
        while tokens.accept("*"):
            factors.append(self._factor(words))
        if tokens.next.word == "/":
            cure = "multiply the other side instead, or write a factor such as 0.25"
            raise tokens.error("an amount is exact, so it cannot divide", cure)
        return factors[0] if len(factors) == 1 else Operation("*", tuple(factors))

    def _factor(self, words: tuple[str, ...]) -> Amount:
        tokens, first = self.tokens, self.tokens.at
        end = self.title_end(*words)
        if tokens.next.word == "count" and end in (None, first + 1):
            if tokens[first + 1].word in ("end", *_AFTER_A_FACTOR, *words):
                tokens.at += 1
                return Count()
        elif end:
            is_quoted, text = tokens.next.kind == "quoted", tokens.take(end)
            return Title(text, not is_quoted and is_amount(text))
        if tokens.accept("("):
            with self.in_brackets():
                return self.bracketed_amount()
        if end := self._number_end(words):
            return Constant(tokens.take(end))
        if (end := first_stop(tokens, (*_AFTER_A_FACTOR, *words))) == first:
            raise tokens.error("a column or 'count' is missing", AMOUNT)
        return Title(tokens.take(end))

    def bracketed_amount(self) -> Amount:
        return self.amount()

    def _number_end(self, words: tuple[str, ...]) -> int | None:
        tokens, end, found = self.tokens, self.tokens.at, None
        for _ in range(_MOST_OPERATORS):
            end = next_of(tokens, (*_AFTER_A_FACTOR, *words), end + 1)
            found = end if _is_a_factor(tokens.name(tokens.at, end)) else found
        return found

    def other_side(self, *words: str) -> Amount:
        """Parses an amount where a number might have stood, and refuses an unknown title."""
        first, amount = self.tokens.at, self.amount(*words)
        if isinstance(amount, Title) and not self.names.has_title(amount.text):
            problem = f"{amount.text[:30]!r} is not a finite number or a column"
            raise self.tokens.error(problem, "give one, as in 1000, 1.5k or 2 * Cost", first)
        return amount

    @contextmanager
    def in_brackets(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > MOST_DEPTH:
            raise self.tokens.error(f"the brackets lie over {MOST_DEPTH} deep", "add a column")
        yield
        if not self.tokens.accept(")"):
            raise self.tokens.error("a bracket is left open", "close it with ')'")
        self._depth -= 1


@lru_cache(maxsize=4096)
def _is_a_factor(text: str) -> bool:
    """Tells whether the text is a number, but not as accountants write one.

    For them a bracket or a last dash is a minus.
    """
    return is_amount(text) and not text.endswith("-") and "(" not in text
