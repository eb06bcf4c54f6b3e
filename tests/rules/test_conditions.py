"""What `where` and `per` match, and what they say of the cells that they nearly match."""

import operator
import random
import warnings
from decimal import Decimal

import pytest

import ksa

SIGNS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def heard(cells, rule, title="C", **options):
    """The best items where each is worth the same, and all that was said."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            columns = {"V": [1] * len(cells), title: cells}
            instance = ksa.Instance(columns=columns, maximize="V", rules=[rule], **options)
        except ksa.InputError as error:
            return None, str(error)
    return ksa.solve(instance).items, "\n".join(str(one.message) for one in caught)


@pytest.mark.parametrize("cell", ["F/C", "c; F", "F, C", "F | C |G", '["F", "C"]', ["F", "C"]])
def test_has_matches_a_list_and_is_points_to_it(cell):
    cells = ["C", cell, "CF", "SC/F"]
    assert heard(cells, "exclude where C has C") == ((2, 3), "")
    items, said = heard(cells, "exclude where C is C")
    assert (items, "position 1: 'C is C' does not match" in said) == ((1, 2, 3), True)
    assert "write 'C has C'" in heard(cells[1:], "exclude where C is C")[1]


@pytest.mark.parametrize("cell", ["F-C", "F & C", "C or F", "F C", "F+C"])
@pytest.mark.parametrize("test", ["is", "has"])
def test_another_way_to_list_values_is_not_missed_in_silence(cell, test):
    assert "which may list it" in heard(["C", "G", cell], f"exclude where C {test} C")[1]


@pytest.mark.parametrize("cell", ["Yes (legal)", "yes - by law"])
def test_a_yes_with_a_remark_is_not_missed_in_silence(cell):
    assert "does not match" in heard(["yes", "no", cell], "include where C is yes")[1]


@pytest.mark.parametrize(
    "cells",
    [
        ["yes", "Y", "no"],
        ["yes", "TRUE", "FALSE"],
        ["Yes", "x", ""],
        ["x", "yes", ""],
        ["yes", 1, 0],
        ["no", "N", "yes"],
        ["ja", "\u2713", "nein"],
        ["yes", "\u2705", "no"],
        ["yes", "\u2714\ufe0f", ""],
        ["Ops", "Ops.", "IT"],
        ["Ops", "\uff2f\uff50\uff53", "IT"],
        ["Ops", "Ops\u200b", "IT"],
        ["Ops", "\u041eps", "IT"],
        ["Zurich", "Z\u00fcrich", "Bern"],
        ["R&D", "R & D", "IT"],
        ["Back end", "Back-end", "IT"],
        ["Q1", "Q 1", "Q2"],
        ["1.5", "1.50", "15"],
        ["7", "007", "70"],
    ],
)
def test_other_spellings_are_named(cells):
    items, said = heard(cells, f"exclude where C is {cells[0]}")
    assert (items, "position 1: " in said, "may mean the same" in said) == ((1, 2), True, True)
    assert "spell them alike" in heard(cells, "count per C <= 1")[1]


@pytest.mark.parametrize(
    "cells",
    [
        ["C", "C++", "C#"],
        ["A", "A-", "A+"],
        ["x", "y", "z"],
        ["1", "-1", "1.1"],
        ["5", ".5", "50"],
        ["1-12", "11-2", "112"],
        ["York", "New York", "Leeds"],
        ["A", "N/A", "B"],
        ["1", "1,000", "2"],
    ],
)
def test_values_that_differ_draw_no_warning(cells):
    assert heard(cells, f"exclude where C is {cells[0]}") == ((1, 2), "")
    assert heard(cells, "count per C <= 1") == ((0, 1, 2), "")


def test_a_group_that_lists_others_is_named():
    assert "counts 'G/F' apart from 'G'" in heard(["G", "F", "G/F"], "count per C <= 1")[1]


def test_comparisons_are_exact():
    generator = random.Random(0)
    for _ in range(200):
        unit = generator.choice([1, Decimal("0.1"), 10**20])
        cells = [unit * generator.randint(-3, 3) for _ in range(6)]
        sign, number = generator.choice(list(SIGNS)), unit * Decimal(generator.randint(-8, 8)) / 2
        kept = tuple(row for row, cell in enumerate(cells) if not SIGNS[sign](cell, number))
        condition = f"where C {sign} {number:f}"
        assert heard(cells, f"exclude {condition}") == (kept, "")
        assert heard(cells, f"count {condition} <= 0") == (kept, "")
        assert heard(cells, f"count per V {condition} <= 0") == (kept, "")


def test_a_title_or_a_value_may_hold_the_new_words():
    assert heard(["yes", "no"], "exclude where Has permit is yes", "Has permit") == ((1,), "")
    assert heard(["a/b", "c"], "exclude where Has tags has b", "Has tags") == ((1,), "")
    assert heard(["< 20", "has one"], "exclude where C is < 20") == ((1,), "")
    assert heard(["< 20", "has one"], "exclude where C is has one") == ((0,), "")


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("C >= 20 each", "'each' would be lost"),
        ("C <= 20 kg each", "'each' would be lost"),
        ("C <= $20 apiece", "'apiece' would be lost"),
        ("C <= 3 average", "'average' would be lost"),
        ("C <= 3 on average", "'average' would be lost"),
        ("C <= 3 (avg)", "'avg' would be lost"),
        ("C <= 3 max", "'max' is ignored"),
        ("C >= 20 min", "'min' is ignored"),
        ("C <= 2 dozen", "'dozen' is ignored"),
        ("count <= 2 daily", "'daily' is ignored"),
        ("C < 20", "'exclude where Games < 20'"),
        ("count where C > 20", "the limit is missing"),
        ("exclude where C = 20", "'where COLUMN is VALUE'"),
        ("exclude where C is > 20", "leave out the 'is'"),
        ("include where C > 99", "no item meets the condition"),
        ("exclude where C < 20 or 30", "at '30': a whole condition must follow"),
        ("count where C > 1 < 30 <= 2", "two signs"),
    ],
)
def test_no_word_is_dropped_in_silence(rule, message):
    assert message in heard([10, 30], rule)[1]


@pytest.mark.parametrize("rule", ["Games <= 10 games", "Games <= 10 total", "count <= 1 player"])
def test_a_word_that_changes_nothing_draws_no_warning(rule):
    items, said = heard([10, 30], rule, "Games")
    assert (len(items), said) == (1, "")


def test_empty_cells_from_python():
    assert "give empty='zero' or empty='skip'" in heard([5, None, 9], "C <= 6")[1]
    assert heard([5, None, 9], "C <= 6", empty="zero") == ((0, 1), "")
    assert heard([5, None, 9], "C <= 6", empty="skip") == ((0,), "")
    assert heard([5, None, 9], "exclude where C < 6", empty="zero") == ((2,), "")
    assert heard([5, None, 9], "exclude where C > 6", empty="skip") == ((0,), "")
