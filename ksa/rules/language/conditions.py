"""This module parses conditions, and sums that have one, by the grammar in parsing.py."""

from ksa.notation.dates import is_date, looks_like_a_date
from ksa.rules.language.amounts import SENSES, AmountParser
from ksa.rules.language.forms import CONDITION
from ksa.rules.language.names import Among, first_stop, is_a_number, known_ends, next_of
from ksa.rules.language.parts import (
    Amount,
    Comparison,
    Constant,
    Day,
    Junction,
    Match,
    Operation,
    Restricted,
    Title,
    Where,
)

_COMPARISONS = {"<": "<", ">": ">"} | {s: sense for s, sense in SENSES.items() if sense != "="}
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_TESTS = "is", "sign", "has"
_AFTER_A_CLAUSE = "and", "or", ")", "sign", "per"
_AFTER_A_TERM = (*_AFTER_A_CLAUSE, "+", "-")


class ConditionParser(AmountParser):
    reserved_signs = 0  # that a condition must leave to its rule
    joins_sums = False  # so a + or a - that another 'where' follows begins a further sum

    def bracketed_amount(self) -> Amount:
        amount = self.amount()
        return Restricted(amount, self.condition()) if self.tokens.accept("where") else amount

    def further_sums(self, amount: Amount, where: Where | None) -> tuple[Amount, Where | None]:
        """Parses the rest of such as 'A where X is in - A where X is out', if there is more."""
        tokens, terms = self.tokens, [Restricted(amount, where)] if where else []
        while where and tokens.next.word in ("+", "-") and self._has_a_later_sum(tokens.at):
            own = self.amount()
            if not tokens.accept("where"):
                raise tokens.error("this sum lacks its 'where'", CONDITION)
            terms.append(Restricted(own, self.condition()))
        return (Operation("+", tuple(terms)), None) if terms[1:] else (amount, where)

    def _has_a_later_sum(self, at: int) -> bool:
        tokens = self.tokens
        if not self.joins_sums or tokens.last_of("where") < at:
            return False
        return tokens.words[next_of(tokens, ("where", "sign"), at)] == "where"

    def condition(self) -> Where:
        tokens, parts = self.tokens, [self._clause()]
        word = tokens.next.word
        while joint := tokens.accept("and", "or"):
            if joint != word:
                cure = "add brackets, as in 'where (A is x and B > 2) or C is y'"
                raise tokens.error("'and' and 'or' could each come first", cure, tokens.at - 1)
            parts.append(self._clause())
        return parts[0] if len(parts) == 1 else Junction(word, tuple(parts))

    def _clause(self) -> Where:
        tokens, first = self.tokens, self.tokens.at
        if (test := self._test_after_a_title()) is None:
            if self._opens_a_condition():
                tokens.at += 1
                with self.in_brackets():
                    return self.condition()
            test = next_of(tokens, _TESTS, first + 1)
        if tokens[test].word not in _TESTS or not self._has_a_sign_to_spare(test):
            if (joint := tokens[first - 1].word) in ("and", "or"):
                cure = "write it as in 'Team is Ops and Risk > 3' or 'Team is Ops or Sales'"
                raise tokens.error(f"a whole condition must follow this {joint!r}", cure)
            raise tokens.error("'where' lacks its 'is'", CONDITION)
        has_title = self.names.has_title
        is_negation = tokens.next.word == "not" and not has_title(tokens.name(first, test))
        if is_negation and has_title(tokens.name(first + 1, test)):
            raise tokens.error("'not' belongs after 'is'", "write 'where COLUMN is not VALUE'")
        return self._comparison(test) if tokens[test].word == "sign" else self._match(test)

    def _match(self, test: int) -> Match:
        tokens = self.tokens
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
        tokens = self.tokens
        ends = known_ends(tokens, self.names, Among.TITLES, _TESTS)
        tests = [at for at in ends if tokens.words[at] in _TESTS]
        return min(tests, key=lambda at: _TESTS.index(tokens.words[at]), default=None)

    def _opens_a_condition(self) -> bool:
        """Tells whether a bracket that comes next opens a condition, rather than a formula."""
        tokens, depth = self.tokens, 0
        for at in range(tokens.at, tokens.end):
            depth += (tokens.words[at] == "(") - (tokens.words[at] == ")")
            if depth <= 0 or tokens.words[at] in _TESTS:
                return depth > 0
        return False

    def _has_a_sign_to_spare(self, test: int) -> bool:
        tokens = self.tokens
        return tokens[test].word != "sign" or tokens.count_from(test, "sign") > self.reserved_signs

    def _comparison(self, test: int) -> Where:
        tokens, text = self.tokens, self.tokens.phrase(self.tokens.at, test)
        first: Amount | Day
        if self.names.has_title(tokens.name(tokens.at, test)):
            first = Title(tokens.take(test))
        else:
            first = Day(tokens.take(test)) if is_date(text) else self.amount()
        if tokens.at != test:
            raise tokens.error("a comparison should follow here", CONDITION)
        sign, second = self._sign(), self._compared_with()
        if isinstance(second, Constant | Day) or not isinstance(first, Constant | Day):
            if isinstance(first, Day):
                raise tokens.error("there is no column here", CONDITION, test)
            return Comparison(first, sign, second)
        mirrored = Comparison(second, _MIRRORED[sign], first)
        if tokens.next.word != "sign" or not self._has_a_sign_to_spare(tokens.at):
            return mirrored
        if (last_sign := self._sign())[0] != sign[0]:
            form = "write a range as in 'where 3 <= Risk <= 5'"
            raise tokens.error("the two signs point different ways", form, tokens.at - 1)
        return Junction("and", (mirrored, Comparison(second, last_sign, self._compared_with())))

    def _sign(self) -> str:
        tokens = self.tokens
        if (sign := tokens.take(tokens.at + 1)) not in _COMPARISONS:
            form = "write 'where COLUMN is not VALUE'" if sign in ("!=", "<>") else CONDITION
            raise tokens.error(f"'where' takes no {sign}", form, tokens.at - 1)
        return _COMPARISONS[sign]

    def _compared_with(self) -> Amount | Day:
        tokens, end = self.tokens, first_stop(self.tokens, _AFTER_A_TERM)
        is_one_term = tokens[end].word in ("+", "-") and self._has_a_later_sum(end)
        if not is_one_term:
            end = first_stop(tokens, _AFTER_A_CLAUSE)
        if end == tokens.at:
            raise tokens.error("a number is missing", CONDITION)
        text = tokens.phrase(tokens.at, end)
        if is_date(text) or looks_like_a_date(text):
            return Day(tokens.take(end))
        if is_a_number(text):
            return Constant(tokens.take(end))
        return self.product(("and", "or")) if is_one_term else self.other_side("and", "or")

    def _value_end(self, title: str) -> int | None:
        tokens = self.tokens
        last = tokens.last_of("sign") if self.reserved_signs else tokens.end
        for end in reversed(known_ends(tokens, self.names, title, _AFTER_A_TERM)):
            if end <= last and (tokens.words[end] not in ("+", "-") or tokens.is_spaced(end)):
                return end
        return None

    def _value(self, title: str) -> str:
        tokens, end = self.tokens, self._value_end(title)
        if end is None:
            end = first_stop(tokens, _AFTER_A_TERM)
            if not (tokens[end].word in ("+", "-") and self._has_a_later_sum(end)):
                end = first_stop(tokens, _AFTER_A_CLAUSE)
        if end == tokens.at and self._has_a_sign_to_spare(end) and tokens[end].word == "sign":
            raise tokens.error("no item has this value", "to compare numbers, leave out the 'is'")
        if end == tokens.at:
            raise tokens.error("a value is missing", CONDITION)
        return tokens.take(end)

    def _starts_a_clause(self, title: str) -> bool:
        """Tells whether a new clause comes next, rather than another value for this title."""
        tokens = self.tokens
        test = self._test_after_a_title() or first_stop(tokens, (*_AFTER_A_CLAUSE, *_TESTS))
        value_end = self._value_end(title) or 0
        if not value_end and self._opens_a_condition():
            return True
        if tokens.count_from(tokens.at, "where") > tokens.count_from(test, "where"):
            return False  # that test belongs to a further sum
        if value_end > test or not self._has_a_sign_to_spare(test):
            return False
        if value_end == test and tokens[test].word == "sign" and self.reserved_signs:
            # A value may be a title too. Then the sign is its own if the rule's comes later.
            with tokens.looking_from(test + 1):
                return tokens[first_stop(tokens, (*_AFTER_A_CLAUSE, "where"))].word != "where"
        return tokens[test].word in _TESTS
