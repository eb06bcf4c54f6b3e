"""This module parses a limit, by the grammar in parsing.py."""

from ksa.errors import InputError
from ksa.notation.dates import is_date
from ksa.notation.sizes.terms import is_a_size
from ksa.rules.language.amounts import SENSES
from ksa.rules.language.conditions import ConditionParser
from ksa.rules.language.forms import (
    ANY_RULE,
    AVERAGE,
    DATES,
    DISTINCT,
    RANGE,
    SHARE,
    refuse_near_forms,
)
from ksa.rules.language.names import Names, first_stop, is_a_number, next_of
from ksa.rules.language.parts import (
    Amount,
    Comparison,
    Constant,
    Count,
    Junction,
    Limit,
    Measure,
    Operation,
    Restricted,
    Title,
    Total,
    Where,
    within,
)
from ksa.rules.language.tokens import Tokens

BINS = "bin", "knapsack", "group"


class LimitParser:
    def __init__(self, tokens: Tokens, names: Names) -> None:
        self._tokens, self._names, self._amounts = tokens, names, ConditionParser(tokens, names)
        self._per_bin = False

    def limit(self) -> Limit:
        tokens, signs = self._tokens, self._tokens.find("sign")
        number = tokens.phrase(0, signs[0])
        if len(signs) < 2 or not is_a_size(number) or self._names.has_title(number):
            return self._one_limit()
        tokens.at, sense = signs[0] + 1, SENSES.get(tokens[signs[0]].text)
        rule = self._one_limit() if sense in ("<=", ">=") else None
        if rule is None or rule.sense != sense or rule.other:
            raise tokens.error("this is no range", RANGE, signs[0])
        return rule._replace(first_number=number)

    def _start_of_the_measure(self) -> tuple[Measure, str]:
        """Moves past the words that say what is limited, and gives that with its valid form."""
        tokens, amounts = self._tokens, self._amounts
        words = tuple(tokens.words[tokens.at : tokens.at + 2])
        if amounts.title_end():
            return "sum", ANY_RULE
        if tokens.accept("average"):
            if not amounts.title_end("by"):
                tokens.accept("of")
            return "average", AVERAGE
        if words not in (("share", "of"), ("count", "distinct")):
            return "sum", ANY_RULE
        tokens.at += 2
        return ("share", SHARE) if words[0] == "share" else ("distinct", DISTINCT)

    def _one_limit(self) -> Limit:
        tokens, amounts, first, by = self._tokens, self._amounts, self._tokens.at, None
        kind, form = self._start_of_the_measure()
        amounts.reserved_signs, amounts.joins_sums = 1, kind == "sum"
        amount = amounts.amount(*["by"] * (kind == "average"))
        if kind == "distinct" and not isinstance(amount, Title):
            raise tokens.error("'distinct' needs one column", form, first)
        refuse_near_forms(amount, tokens, self._names, is_a_goal=False)
        if kind == "average" and tokens.accept("by"):
            by = amounts.amount()
        per, where = self._scope()
        amount, where = amounts.further_sums(amount, where)
        total, sign = Total(tokens.as_typed(first, tokens.at), amount, where), tokens.next
        if sign.word != "sign":
            raise tokens.error("a sign should follow here", form)
        if isinstance(amount, Constant) or kind != "average":
            refuse_lone_numbers(amount, tokens, first)
        if sign.text not in SENSES:
            raise self._unknown_sign()
        if kind == "share" and per is None and where is None:
            raise tokens.error("a share needs a 'where' or a 'per'", SHARE)
        tokens.at, amounts.reserved_signs, amounts.joins_sums = tokens.at + 1, 0, False
        rule = Limit(tokens.text, kind, total, per, SENSES[sign.text], None, by=by)
        rule = rule._replace(per_bin=self._per_bin)
        return self._with_the_other_side(rule, form)

    def _unknown_sign(self) -> InputError:
        tokens = self._tokens
        cure = "use <=, >= or =, or for each item a rule such as 'exclude where Games < 20'"
        if tokens.find("where"):
            cure = "use <=, >= or =, and end it with + 1 for at least one more"
        elif len(tokens.find("sign")) > 1:
            return _two_signs(tokens, tokens.at)
        return tokens.error(f"the sign {tokens.next.text} is not known for a sum", cure)

    def _with_the_other_side(self, rule: Limit, form: str) -> Limit:
        tokens, first = self._tokens, self._tokens.at
        end = first_stop(tokens, ("per", "where", "sign"))
        if is_date(tokens.phrase(first, end)) and not is_a_size(tokens.phrase(first, end)):
            raise tokens.error("a date cannot limit a sum", DATES)
        if end == first or self._is_meant_as_a_number(end):
            rule = rule._replace(number=tokens.take_one(end, "a number", form))
        elif rule.kind != "sum":
            raise tokens.error(f"the limit of this {rule.kind} must be a number", form)
        else:
            rule = self._with_another_total(rule)
        if tokens.next.word == "sign":
            raise _two_signs(tokens, tokens.at)
        if tokens.next.word in ("per", "where"):
            form = "write it as in 'Staff per Team <= 10' or 'count <= 2 * count where Role is QB'"
            raise tokens.error("the limit must come last", form)
        return rule

    def _is_meant_as_a_number(self, end: int) -> bool:
        tokens, text = self._tokens, self._tokens.phrase(self._tokens.at, end)
        has_operators = any(at < end for at in tokens.find("+", "-", "*", "/"))
        is_dressed = is_a_number(tokens.next.text) and not has_operators
        return is_a_number(text) or (is_dressed and not self._names.has_title(text))

    def _with_another_total(self, rule: Limit) -> Limit:
        tokens, first, number = self._tokens, self._tokens.at, None
        amount = self._amounts.other_side()
        per, where = self._scope()
        is_other = per is not None and per.casefold() != (rule.per or "").casefold()
        if is_other or self._per_bin != rule.per_bin:
            form = "write it as in 'count per Team where Role is WR >= count where Role is QB'"
            raise tokens.error("'per' belongs on the left, where it covers both sides", form, first)
        if tokens.next.word in ("+", "-"):
            number = tokens.take(tokens.at + 1) + tokens.take_one(tokens.end, "a number", ANY_RULE)
        elif where is None:
            amount, number = _without_its_last_number(amount)
        elif tokens[tokens.at - 1].word != ")" and _ends_with_a_number(where):
            cure = "put the condition in brackets, as in 'count where (Risk > 3) + 1'"
            raise tokens.error("the last number could belong to the condition, or not", cure, first)
        refuse_lone_numbers(amount, tokens, first)
        return rule._replace(
            number=number, other=Total(tokens.as_typed(first, tokens.at), amount, where)
        )

    def _scope(self) -> tuple[str | None, Where | None]:
        tokens, per, where = self._tokens, self._per(), None
        if tokens.accept("where"):
            signs = tokens.find("sign")
            is_strict = len(signs) == 1 and tokens[signs[0]].text in ("<", ">")
            is_alone = first_stop(tokens, ("is", "has", "sign")) in signs
            if self._amounts.reserved_signs and is_strict and is_alone:
                form = "write it as in 'count where Price > 9 <= 2'"
                raise tokens.error("the limit is missing", form, tokens.end)
            where = self._amounts.condition()
        return per or self._per(), where

    def _per(self) -> str | None:
        tokens = self._tokens
        title = None
        while tokens.accept("per"):
            end = first_stop(tokens, ("where", "sign"))
            short = min(end, next_of(tokens, ("per",), tokens.at + 1))
            if short < end and self._is_a_bin(tokens.at, short):
                end = short
            elif short < end and self._is_a_bin(short + 1, end):
                end = end if self._names.has_title(tokens.phrase(tokens.at, end)) else short
            if self._is_a_bin(tokens.at, end):
                self._per_bin, tokens.at = True, end
            else:
                title = tokens.take_one(end, "a column after 'per'", ANY_RULE)
        return title

    def _is_a_bin(self, first: int, end: int) -> bool:
        word = self._tokens.words[first]
        return end == first + 1 and word in BINS and not self._names.has_title(word)


def _ends_with_a_number(where: Where) -> bool:
    """Tells whether a condition ends with a comparison that adds a number last."""
    if isinstance(where, Junction):
        return _ends_with_a_number(where.parts[-1])
    other = where.other if isinstance(where, Comparison) else None
    return isinstance(other, Operation) and _without_its_last_number(other)[1] is not None


def _without_its_last_number(amount: Amount) -> tuple[Amount, str | None]:
    if isinstance(amount, Operation) and amount.operator == "+":
        rest = amount._replace(parts=amount.parts[:-1])
        match amount.parts[-1]:
            case Constant(text):
                return rest, text
            case Operation("-", (Constant(text),)):
                return rest, f"-{text}"
    return amount, None


def refuse_lone_numbers(amount: Amount, tokens: Tokens, at: int) -> None:
    """Refuses a number that is a term of its own in an amount.

    In 'Cost + 5 <= 100', the 5 might count once or for each item.
    """
    if not _has_a_lone_number(amount):
        return
    if any(isinstance(part, Title | Count) for part in within(amount)):
        cure = "for each item, write it as in '5 * count'; for once, put it last in the limit"
        raise tokens.error("a number alone could count once, or for each item", cure, at)
    if len(signs := [at for at in range(tokens.end) if tokens[at].word == "sign"]) > 1:
        raise _two_signs(tokens, signs[1])
    cure = "put the column first and one number last, as in 'Cost <= 9'"
    raise tokens.error("there is no column here", cure, at)


def _has_a_lone_number(amount: Amount) -> bool:
    if isinstance(amount, Restricted):
        return _has_a_lone_number(amount.amount)
    if not isinstance(amount, Operation):
        return isinstance(amount, Constant)
    return (all if amount.operator == "*" else any)(map(_has_a_lone_number, amount.parts))


def _two_signs(tokens: Tokens, at: int) -> InputError:
    cure = (
        "write a range as in '3 <= Cost <= 9', and put a title that holds a sign in double quotes"
    )
    return tokens.error("there are two signs", cure, at)
