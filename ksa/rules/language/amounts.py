"""This module parses amounts and conditions, by the grammar in parsing.py."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from ksa.model.rules.protocol import Sense
from ksa.notation.spelling import is_amount
from ksa.rules.language.forms import AMOUNT, CONDITION
from ksa.rules.language.names import Names, ends_before, first_stop, is_a_number, longest
from ksa.rules.language.parts import (
    Amount,
    Comparison,
    Constant,
    Count,
    Junction,
    Match,
    Operation,
    Title,
    Where,
)
from ksa.rules.language.tokens import Tokens

MOST_DEPTH = 20
SENSES: dict[str, Sense] = {
    **dict.fromkeys(("<=", "=<", "\u2264"), "<="),
    **dict.fromkeys((">=", "=>", "\u2265"), ">="),
    **dict.fromkeys(("=", "=="), "="),
}
_COMPARISONS = {"<": "<", ">": ">"} | {s: sense for s, sense in SENSES.items() if sense != "="}
_DATE = r"(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d\d(?:\d\d)?)"
_TESTS = "is", "sign", "has"
_AFTER_A_FACTOR = "+", "-", "*", "/", ")", "sign", "per", "where"
_AFTER_A_CLAUSE = "and", "or", ")", "sign", "per"


class AmountParser:
    def __init__(self, tokens: Tokens, names: Names) -> None:
        self._tokens, self._names, self._depth = tokens, names, 0
        self.reserved_signs = 0  # that a condition must leave to its rule

    def title_end(self, *words: str) -> int | None:
        """Finds the end of a known title that comes next, or gives None.

        A title with a 'per' or 'where' in it is only the second choice.
        """
        tokens = self._tokens
        ends = ends_before(tokens, (*_AFTER_A_FACTOR, *words))
        bar = next((end for end in ends if tokens[end].word in ("per", "where")), tokens.end)
        before, beyond = ([end for end in ends if (end > bar) == side] for side in (False, True))
        known = self._names.has_title
        return longest(tokens, before, known) or longest(tokens, beyond, known)

    def amount(self, *words: str) -> Amount:
        """Parses an amount. Besides the usual tokens, any of `words` may follow it."""
        tokens, terms = self._tokens, []
        sign = None if self.title_end(*words) else tokens.accept("-", "+")
        while True:
            term = self._product(words)
            terms.append(Operation("-", (term,)) if sign == "-" else term)
            if not (sign := tokens.accept("+", "-")):
                return terms[0] if len(terms) == 1 else Operation("+", tuple(terms))

    def _product(self, words: tuple[str, ...]) -> Amount:
        tokens, factors = self._tokens, [self._factor(words)]
        while tokens.accept("*"):
            factors.append(self._factor(words))
        if tokens.next.word == "/":
            cure = "multiply the other side instead, or write a factor such as 0.25"
            raise tokens.error("an amount is exact, so it cannot divide", cure)
        return factors[0] if len(factors) == 1 else Operation("*", tuple(factors))

    def _factor(self, words: tuple[str, ...]) -> Amount:
        tokens, first = self._tokens, self._tokens.at
        end = self.title_end(*words)
        if tokens.next.word == "count" and end in (None, first + 1):
            if tokens[first + 1].word in ("end", *_AFTER_A_FACTOR, *words):
                tokens.at += 1
                return Count()
        elif end:
            is_quoted, text = tokens.next.kind == "quoted", tokens.take(end)
            return Title(text, not is_quoted and is_amount(text))
        if tokens.accept("("):
            with self._in_brackets():
                return self.amount()
        if end := longest(tokens, ends_before(tokens, (*_AFTER_A_FACTOR, *words)), _is_a_factor):
            return Constant(tokens.take(end))
        if (end := first_stop(tokens, (*_AFTER_A_FACTOR, *words))) == first:
            raise tokens.error("a column or 'count' is missing", AMOUNT)
        return Title(tokens.take(end))

    def condition(self) -> Where:
        tokens, parts = self._tokens, [self._clause()]
        word = tokens.next.word
        while joint := tokens.accept("and", "or"):
            if joint != word:
                cure = "add brackets, as in 'where (A is x and B > 2) or C is y'"
                raise tokens.error("'and' and 'or' could each come first", cure, tokens.at - 1)
            parts.append(self._clause())
        return parts[0] if len(parts) == 1 else Junction(word, tuple(parts))

    def _clause(self) -> Where:
        tokens, first = self._tokens, self._tokens.at
        if (test := self._test_after_a_title()) is None:
            if self._opens_a_condition():
                tokens.at += 1
                with self._in_brackets():
                    return self.condition()
            test = next((at for at in ends_before(tokens, _TESTS)), first)
        if tokens[test].word not in _TESTS or not self._has_a_sign_to_spare(test):
            if (joint := tokens[first - 1].word) in ("and", "or"):
                cure = "write it as in 'Team is Ops and Risk > 3' or 'Team is Ops or Sales'"
                raise tokens.error(f"a whole condition must follow this {joint!r}", cure)
            raise tokens.error("'where' lacks its 'is'", CONDITION)
        whole, rest = (self._names.has_title(tokens.name(at, test)) for at in (first, first + 1))
        if tokens.next.word == "not" and rest and not whole:
            raise tokens.error("'not' belongs after 'is'", "write 'where COLUMN is not VALUE'")
        if tokens[test].word == "sign":
            return self._comparison(test)
        title, is_listed = tokens.take(test), tokens.accept("is", "has") == "has"
        starts_with_not = tokens.next.word == "not" and tokens[tokens.at + 1].word != "end"
        is_negated = starts_with_not and not self._value_end(title) and bool(tokens.accept("not"))
        values = [self._value(title)]
        while tokens.next.word == "or":
            with tokens.looking_from(tokens.at + 1):
                if self._starts_a_clause(title):
                    break
            tokens.at += 1
            values.append(self._value(title))
        return Match(title, "has" if is_listed else "is", tuple(values), is_negated)

    def _test_after_a_title(self) -> int | None:
        """Finds the test that follows a known title, or gives None.

        An 'is' is tried before the other tests, so a title may hold those.
        """
        tokens = self._tokens
        tests = [at for at in ends_before(tokens, _TESTS) if at < tokens.end]
        tests.sort(key=lambda at: _TESTS.index(tokens[at].word))
        known = (at for at in tests if self._names.has_title(tokens.name(tokens.at, at)))
        return next(known, None)

    def _opens_a_condition(self) -> bool:
        """Tells whether a bracket that comes next opens a condition, rather than a formula."""
        tokens, depth = self._tokens, 0
        for at in range(tokens.at, tokens.end):
            depth += (tokens[at].word == "(") - (tokens[at].word == ")")
            if depth <= 0 or tokens[at].word in _TESTS:
                return depth > 0
        return False

    def _has_a_sign_to_spare(self, test: int) -> bool:
        return (
            self._tokens[test].word != "sign" or len(self._signs_from(test)) > self.reserved_signs
        )

    def _signs_from(self, first: int) -> list[int]:
        return [at for at in self._tokens.find("sign") if at >= first]

    def _comparison(self, test: int) -> Comparison:
        tokens = self._tokens
        if self._names.has_title(tokens.name(tokens.at, test)):
            amount: Amount = Title(tokens.take(test))
        else:
            amount = self.amount()
        if tokens.at != test:
            raise tokens.error("a comparison should follow here", CONDITION)
        if (sign := tokens.take(test + 1)) not in _COMPARISONS:
            form = "write 'where COLUMN is not VALUE'" if sign in ("!=", "<>") else CONDITION
            raise tokens.error(f"'where' takes no {sign}", form, test)
        end = first_stop(tokens, _AFTER_A_CLAUSE)
        if end == tokens.at:
            raise tokens.error("a number is missing", CONDITION)
        if re.fullmatch(_DATE, tokens.phrase(tokens.at, end)):
            cure = "add a column of numbers, such as days or 20260301"
            raise tokens.error("dates cannot be compared", cure)
        if is_a_number(tokens.phrase(tokens.at, end)):
            return Comparison(amount, _COMPARISONS[sign], Constant(tokens.take(end)))
        return Comparison(amount, _COMPARISONS[sign], self.other_side("and", "or"))

    def other_side(self, *words: str) -> Amount:
        """Parses an amount where a number might have stood, and refuses an unknown title."""
        first, amount = self._tokens.at, self.amount(*words)
        if isinstance(amount, Title) and not self._names.has_title(amount.text):
            problem = f"{amount.text[:30]!r} is not a finite number or a column"
            raise self._tokens.error(problem, "give one, as in 1000, 1.5k or 2 * Cost", first)
        return amount

    def _value_ends(self) -> list[int]:
        tokens = self._tokens
        ends = ends_before(tokens, (*_AFTER_A_CLAUSE, "+", "-"))
        last = self._signs_from(0)[-1:] if self.reserved_signs else []
        ends = [end for end in ends if end < min(last, default=end + 1)] + last
        return [end for end in ends if tokens[end].word not in ("+", "-") or tokens.is_spaced(end)]

    def _value_end(self, title: str) -> int | None:
        ends = (end for end in self._value_ends() if end > self._tokens.at)
        return longest(self._tokens, ends, lambda text: self._names.has_value(title, text))

    def _value(self, title: str) -> str:
        tokens, end = self._tokens, first_stop(self._tokens, _AFTER_A_CLAUSE)
        if self._value_ends() != [end]:  # else the column's cells need not be looked at
            end = self._value_end(title) or end
        if end == tokens.at and self._has_a_sign_to_spare(end) and tokens[end].word == "sign":
            raise tokens.error("no item has this value", "to compare numbers, leave out the 'is'")
        if end == tokens.at:
            raise tokens.error("a value is missing", CONDITION)
        return tokens.take(end)

    def _starts_a_clause(self, title: str) -> bool:
        """Tells whether a new clause comes next, rather than another value for this title."""
        tokens, value_end = self._tokens, self._value_end(title) or 0
        if not value_end and self._opens_a_condition():
            return True
        test = self._test_after_a_title() or first_stop(tokens, (*_AFTER_A_CLAUSE, *_TESTS))
        if value_end > test or not self._has_a_sign_to_spare(test):
            return False
        if value_end == test and tokens[test].word == "sign" and self.reserved_signs:
            # A value may be a title too. Then the sign is its own if the rule's comes later.
            with tokens.looking_from(test + 1):
                return tokens[first_stop(tokens, (*_AFTER_A_CLAUSE, "where"))].word != "where"
        return tokens[test].word in _TESTS

    @contextmanager
    def _in_brackets(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > MOST_DEPTH:
            raise self._tokens.error(f"the brackets lie over {MOST_DEPTH} deep", "add a column")
        yield
        if not self._tokens.accept(")"):
            raise self._tokens.error("a bracket is left open", "close it with ')'")
        self._depth -= 1


def _is_a_factor(text: str) -> bool:
    """Tells whether the text is a number, but not as accountants write one.

    For them a bracket or a last dash is a minus.
    """
    return is_amount(text) and not text.endswith("-") and "(" not in text
