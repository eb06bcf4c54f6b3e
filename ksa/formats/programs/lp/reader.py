"""This reads CPLEX's LP format, as PuLP, Pyomo, Gurobi, HiGHS, SCIP and CPLEX write it."""

import re
from decimal import localcontext

from ksa.errors import InputError
from ksa.formats.programs.draft import ONLY_LINEAR, Draft, DraftRow, shown
from ksa.formats.programs.finishing import finished
from ksa.formats.programs.lp.sections import Section, sections_of
from ksa.formats.programs.lp.tokens import COMPARISONS, END, MARKS, NUMBER, SIGNS, Tokens
from ksa.formats.programs.numerals import EXACT, INFINITY, read_infinity
from ksa.formats.programs.program import Program
from ksa.model.decimals import Number

_DECLARATIONS = "general", "binary"
_MIRRORED = {"<=": ">=", ">=": "<=", "=": "="}
_NONLINEAR = {"->": "is an indicator", **dict.fromkeys("[^", "has a quadratic term")}
_RANGE_SLACK = re.compile(r"(?<!\S)Rg[^\s<>=]+(?!\S)")


def read_lp(text: str, where: str) -> Program:
    """Gives the program in an LP file, or raises InputError. The format has no name for it."""
    draft = Draft(where)
    sections = sections_of(text, draft)
    names = _declared_names(sections, draft)
    with localcontext(EXACT):
        _read_objective(Tokens(sections[0], names, draft))
        draft.minimizes = sections[0].kind == "min"
        for section in sections[1:]:
            if section.kind in _DECLARATIONS:
                _declare(section, draft)
                continue
            read_one = _read_row if section.kind == "rows" else _read_bound
            tokens = Tokens(section, names, draft)
            while tokens.peek() != END:
                read_one(tokens)
        for kind, title, line, _ in sections[1:]:
            if kind != "rows" and title in draft.variables:
                fault = f"{shown(title)} names both a section and a variable; rename the variable"
                raise draft.error(line, fault)
        return finished(draft)


def _declared_names(sections: list[Section], draft: Draft) -> set[str]:
    """Gives the words that are known to be names, whatever they look like."""
    names: set[str] = set()
    for section in sections:
        for line, content in section.lines:
            if section.kind == "bounds":
                names.update(_RANGE_SLACK.findall(content))
            for name in content.split() if section.kind in _DECLARATIONS else ():
                if name in MARKS or NUMBER.fullmatch(name.lstrip("+-")):
                    fault = f"{shown(name)} cannot name a variable; rename it, or use MPS"
                    raise draft.error(line, fault)
                names.add(name)
    return names


def _declare(section: Section, draft: Draft) -> None:
    for line, content in section.lines:
        for name in content.split():
            variable = draft.variable(name, line)
            if variable.is_whole:  # Gurobi writes two variables under one name without a fuss
                problem = f"{shown(name)} is declared twice, and is read as one variable"
                draft.doubt(line, problem, "if there are two, give each its own name")
            variable.is_whole = True
            variable.is_binary |= section.kind == "binary"


def _read_objective(tokens: Tokens) -> None:
    _label(tokens)
    tokens.draft.costs, tokens.draft.constant = _sum(tokens, "the objective")
    if tokens.peek() != END:
        raise _stray(tokens, "a sign or Subject To", "the objective")


def _read_row(tokens: Tokens) -> None:
    draft, line = tokens.draft, tokens.line
    name = _label(tokens) or f"R{len(draft.rows) + 1}"
    place = f"row {shown(name)}"
    start = tokens.at
    first = _limit(tokens)
    opening = COMPARISONS.get(tokens.peek())
    if first is not None and opening and _is_range(tokens):
        tokens.take()
    else:
        first, tokens.at = None, start
    terms, constant = _sum(tokens, place)
    comparison = COMPARISONS.get(tokens.peek())
    if not comparison:
        raise _stray(tokens, "a sign or a comparison", place)
    if first is not None and (comparison != opening or comparison == "="):
        raise tokens.expected("a range's second <= or >=", place)
    tokens.take()
    last = _limit(tokens)
    if last is None:
        raise tokens.expected("a number", place)
    if not _is_at_row_end(tokens):  # or `x <= 3 + y` would lend its y to the next row
        raise _stray(tokens, "the end of the line", place)
    row = DraftRow(name, line, terms)
    if first is not None:
        row.least, row.most = (first, last) if comparison == "<=" else (last, first)
    if comparison != "<=":
        row.least = last
    if comparison != ">=":
        row.most = last
    row.least -= constant
    row.most -= constant
    draft.rows.append(row)


def _is_range(tokens: Tokens) -> bool:
    """Looks past the comparison after a number, to tell `0 <= x <= 5` from the empty `0 <= 5`."""
    start = tokens.at
    tokens.take()
    is_empty_row = _limit(tokens) is not None and _is_at_row_end(tokens)
    tokens.at = start
    return not is_empty_row


def _is_at_row_end(tokens: Tokens) -> bool:
    is_on_new_line = tokens.line > tokens.lines[tokens.at - 1]
    return is_on_new_line or tokens.peek() == END or tokens.peek(1) == ":"


def _read_bound(tokens: Tokens) -> None:
    draft, line = tokens.draft, tokens.line
    limits = []
    is_name_first = tokens.is_name(tokens.peek())
    if read_infinity(tokens.peek()) and tokens.peek(1) in COMPARISONS:
        is_name_first = not tokens.is_name(tokens.peek(2))
    if not is_name_first:
        first = _limit(tokens)
        if first is None or tokens.peek() not in COMPARISONS:
            raise tokens.expected("a number with its comparison", "a bound")
        limits.append((_MIRRORED[COMPARISONS[tokens.take()]], first))
    if not tokens.is_name(tokens.peek()):
        raise tokens.expected("a variable", "a bound")
    name = tokens.take()
    if tokens.peek() in COMPARISONS:
        comparison = COMPARISONS[tokens.take()]
        last = _limit(tokens)
        if last is None:
            raise tokens.expected("a number", f"the bound of {shown(name)}")
        limits.append((comparison, last))
    elif is_name_first:
        if tokens.peek().lower() != "free":
            raise tokens.expected("a comparison", f"the bound of {shown(name)}")
        tokens.take()
        draft.bound(name, line, -INFINITY, INFINITY)
    for comparison, limit in limits:
        least = None if comparison == "<=" else limit
        draft.bound(name, line, least, None if comparison == ">=" else limit)


def _label(tokens: Tokens) -> str:
    if tokens.peek(1) != ":":
        return ""
    name = tokens.take()
    tokens.take()
    return name


def _limit(tokens: Tokens) -> Number | None:
    """Takes a signed number or infinity, if one comes next."""
    start, sign = tokens.at, 1
    while tokens.peek() in SIGNS:
        sign *= SIGNS[tokens.take()]
    size = tokens.numbers.get(tokens.peek(), read_infinity(tokens.peek()))
    if size is None or tokens.peek(1) == ":":
        tokens.at = start
        return None
    tokens.take()
    return sign * size


def _sum(tokens: Tokens, place: str) -> tuple[dict[str, Number], Number]:
    """Takes terms for as long as signs join them. Gives the weights by name, and the constant."""
    texts, numbers, variables = tokens.texts, tokens.numbers, tokens.draft.variables
    terms: dict[str, Number] = {}
    constant: Number = 0
    start = at = tokens.at
    while texts[at] in SIGNS or (at == start and texts[at] not in MARKS):
        weight: Number = 1
        while texts[at] in SIGNS:
            weight *= SIGNS[texts[at]]
            at += 1
        if has_number := texts[at] in numbers:
            weight *= numbers[texts[at]]
            at += 1
        name = texts[at]
        if name not in MARKS and name not in numbers:
            terms[name] = terms.get(name, 0) + weight
            if name not in variables:
                tokens.draft.variable(name, tokens.lines[at])
            at += 1
        elif has_number:
            constant += weight
        else:
            tokens.at = at
            raise _stray(tokens, "a term", place)
    tokens.at = at
    return terms, constant


def _stray(tokens: Tokens, wanted: str, place: str) -> InputError:
    if fault := _NONLINEAR.get(tokens.peek()):
        return tokens.draft.error(tokens.line, f"{place} {fault}; {ONLY_LINEAR}")
    return tokens.expected(wanted, place)
