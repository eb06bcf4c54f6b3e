"""A match of a payment says whether it is the only one."""

import random
from collections import Counter
from itertools import product

import pytest

import ksa


def total(amounts, counts):
    return sum(amount * count for amount, count in zip(amounts, counts, strict=True))


def random_payment(generator):
    """Gives the options of a question, and all the choices that match."""
    size = generator.randint(3, 7)
    amounts = [generator.randint(-10, 60) or 1 for _ in range(size - 1)] + [
        generator.randint(10, 60)
    ]
    stock = [generator.choice([1, 1, 1, 2]) for _ in amounts]
    payment = max(total(amounts, [generator.randint(0, copies) for copies in stock]), 10)
    most = generator.choice([2, 3, 99])
    choices = [x for x in product(*(range(n + 1) for n in stock)) if sum(x) <= most]
    options = {"columns": {"Amount": amounts}, "quantities": stock, "rules": [f"count <= {most}"]}
    width = generator.choice([0, 0, 2, None])
    if width is None:
        options["closest"] = f"Amount = {(payment := payment + 1)}"
        width = min(abs(total(amounts, x) - payment) for x in choices)
    else:
        rule = f"{payment - 2} <= Amount <= {payment + 2}" if width else f"Amount = {payment}"
        options |= {"minimize": "count", "rules": [*options["rules"], rule]}
    return options, [x for x in choices if abs(total(amounts, x) - payment) <= width]


def test_what_it_says_is_what_brute_force_finds():
    generator, said = random.Random(0), Counter()
    for _ in range(300):
        options, matches = random_payment(generator)
        if matches:
            match = ksa.solve(ksa.Instance(**options)).match
            truth = "the only one" if len(matches) == 1 else "one of several"
            assert match in (truth, "not checked"), options
            said[match] += 1
    assert min(said["the only one"], said["one of several"]) > 10 * max(said["not checked"], 5)


def test_a_search_that_is_cut_short_claims_nothing():
    amounts = random.Random(0).sample(range(10**14, 10**15), 90)
    amounts[0], amounts[1] = sum(amounts[2:30]), 1
    rules = [f"Amount = {amounts[0]}"]
    result = ksa.solve(ksa.Instance(columns={"Amount": amounts}, minimize="count", rules=rules))
    assert (result.items, result.match) == ((0,), "not checked")


@pytest.mark.parametrize("rule", ["Amount <= 1000", "count = 2"])
def test_another_question_has_no_match(rule):
    columns = {"Amount": [40, 60, 100], "Value": [1, 2, 3]}
    assert ksa.solve(ksa.Instance(columns=columns, maximize="Value", rules=[rule])).match is None


def test_the_command_tells_of_other_matches(command, tmp_path):
    (path := tmp_path / "bills.csv").write_text("Invoice,Amount\nA1,40\nA2,60\nA3,100\n")
    words = "solve", path, "--minimize", "count", "--rule"
    assert "match   one of several" in command(*words, "Amount = 100").out
    assert "match   this is the only one" in command(*words, "Amount = 140").out
    assert command(*words, "Amount = 140", "--json").records[0]["match"] == "the only one"


def test_rows_outside_the_sum_neither_pad_a_match_nor_make_another():
    columns = {"Amount": [100, 50, 70, 33], "Side": ["in", "out", "in", "out"]}
    result = ksa.solve(ksa.Instance(columns=columns, closest="Amount where Side is in = 170"))
    assert (result.items, result.match) == ((0, 2), "the only one")
