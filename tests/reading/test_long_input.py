"""The work grows no faster than the input. benchmarks/long_input.py has the times."""

import sys

import pytest

from benchmarks.long_input import RULES, far_cell, table
from ksa.rules.language import parsing


def calls_in(work):
    calls = 0

    def count(frame, event, argument):
        nonlocal calls
        calls += event == "call"

    sys.setprofile(count)
    try:
        work()
    finally:
        sys.setprofile(None)
    return calls


def rule_of(kind, size):
    start, part, joint, end = RULES[kind]
    return start + joint.join(map(part, range(size))) + end


@pytest.mark.parametrize("kind", RULES)
def test_a_rule_three_times_as_long_takes_about_three_times_the_steps(heard, kind):
    rows = table(300)
    heard(rows, capacity=9, rule=rule_of(kind, 2))
    short, long = (
        calls_in(lambda size=size: heard(rows, capacity=9, rule=rule_of(kind, size)))
        for size in (100, 300)
    )
    assert long < 3.3 * short


def test_the_search_for_the_header_does_not_parse_a_rule_for_each_row(read, monkeypatch):
    parses, tokens = [], parsing.Tokens
    monkeypatch.setattr(parsing, "Tokens", lambda text: parses.append(text) or tokens(text))
    read(table(300), capacity=9, rule=rule_of("values after `is`", 7))
    assert 1 <= len(parses) <= 3


@pytest.mark.parametrize("cell", ["1,", "a;", "12 ", "x\t"])
def test_a_line_of_very_many_cells_is_refused(heard, cell):
    text = cell * 3 + "\n" + cell * 30_000
    assert "line 2: it has over 20,000 cells" in heard(text, format="csv", capacity=1)[1]


def test_items_across_the_columns_may_be_more(read):
    size = 21_000
    assert len(read(f"Value{',17' * size}\nCost{',23' * size}\n", capacity=1)) == size


def test_many_empty_cells_do_not_hide_the_header(read):
    lines = "Plan", "For 2031", "By Ops", "Item,Value,Cost", "Van,3,4"
    assert read("\n".join(line + "," * 16_000 for line in lines), capacity=1).profits == (3,)


def test_a_sheet_that_is_vast_and_nearly_empty_is_refused(heard):
    instance, said = heard(far_cell(), capacity=1)
    assert instance is None
    assert "1,048,576" in said
