"""Invoices and orders: amounts for whole lines, serial numbers, and money's separators."""

import pytest

import ksa

MATCH = {"minimize": "count", "rules": ["Amount = 200"]}


@pytest.mark.parametrize(
    "content",
    [
        "Item,Qty,Rate,Amount\nA,4,25,100\nB,2,35,70\nC,1,30,30\n",
        'Item,Qty,Rate,Amount\nA,4,$250.00,"$1,000.00"\nB,2,$35.00,$70.00\n',
        "Item;Qty;Preis;Amount\nA;3;0,33;0,99\nB;2;3,50;7,00\n",
        "Item,Qty,Price,Amount\nA,4,25,108.25\nB,2,35,75.78\nC,5,30,135\n",  # tax, a discount
        "Item,Qty,Unit price,Amount\nA,2,25,50\nB,2,35,70\n",
    ],
)
def test_an_amount_that_is_already_for_all_copies_is_refused(heard, content):
    instance, said = heard(content, **MATCH)
    assert (instance, "'Amount' is already 'Qty' x" in said) == (None, True)
    for copies in "none", "Qty":
        assert heard(content, **MATCH, quantity_column=copies)[1] == ""


def test_a_weight_or_a_profit_can_be_one_too(heard):
    content = "Item,Qty,Each,Cost,Value\nA,4,25,100,9\nB,2,35,70,5\n"
    assert "'Cost' is already 'Qty' x 'Each'" in heard(content, capacity=99)[1]


def test_one_that_only_sounds_so_is_doubted(heard):
    assert "not for them all" in heard("Item,Qty,Amount\nA,4,100\nB,2,70\n", **MATCH)[1]


@pytest.mark.parametrize("header", ["Item,Qty,Billed", "Customer,Qty,Sales"])
def test_so_is_any_sum_in_a_ledger(heard, header):
    rules = [f"{header.rpartition(',')[2]} = 200"]
    said = heard(f"{header}\nA,4,100\nB,2,70\n", minimize="count", rules=rules)[1]
    assert "not for them all" in said


def test_amounts_for_one_copy_draw_no_warning(heard):
    lines = "Item,Qty,Unit price,Amount\nA,4,25,100\nB,2,35,70\n"
    assert heard(lines, minimize="count", rules=["Unit price = 60"])[1] == ""
    assert heard("Item,Qty,Cost,Value\nA,2,3,6\nB,2,4,8\n", capacity=9)[1] == ""


@pytest.mark.parametrize(
    ("title", "cells", "is_doubted"),
    [
        ("Num", [2101, 2107, 2103, 2104], False),
        ("No.", [11, 12, 15, 19], False),
        ("Number", [3, 1, 2, 2], True),
        ("Amount", ["640.00", "300.00", "55.00", "9.00"], False),
        ("Amount", [3, 1, 2, 2], True),
    ],
)
def test_serial_numbers_and_money_are_no_copies(heard, title, cells, is_doubted):
    rows = "".join(f"{name},{cell},3,4\n" for name, cell in zip("ABCD", cells, strict=True))
    said = heard(f"Item,{title},Cost,Value\n{rows}", capacity=9)[1]
    assert ("may give the copies" in said) == is_doubted


@pytest.mark.parametrize(
    ("content", "capacity"),
    [
        ("Item,Cost,Value\nA,9000,4.25\nB,7000,3\n", "20,000"),
        ("Item,Cost,Value,Odds\nA,9000,4,1.25\nB,7000,3,2\n", "$20,000"),
        ('Item,Cost,Value,Odds\nA,"$9,000",4,1.25\nB,"$7,000",3,2\n', "$20,000"),
        ("Item;Cost;Value\nA;9000;4,25\nB;7000;3\n", "20.000 \u20ac"),
    ],
)
def test_a_limit_follows_the_decimal_mark_that_the_file_has_shown(heard, content, capacity):
    instance, said = heard(content, capacity=capacity, rules=[f"Cost <= {capacity}"])
    assert ([one.limit for one in instance.constraints], said) == ([20_000] * 2, "")
    assert instance.weights == (9000, 7000)


def test_a_limit_that_would_then_be_absurd_is_refused(read):
    with pytest.raises(ksa.InputError, match="thousands or decimals"):
        read("Item;Cost;Value\nA;9000;4,25\nB;7000;3\n", capacity="20,000")
