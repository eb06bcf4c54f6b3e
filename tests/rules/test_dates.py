import random
from datetime import date, timedelta

import pytest

import ksa

SHAPES = (
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%Y",
    "%d %B %Y",
    "%b %d, %Y",
    "%Y-%m-%dT08:15:00Z",
)


def ledger(*columns):
    rows = (";".join([f"A{n}", *cells, "50"]) for n, cells in enumerate(zip(*columns, strict=True)))
    return "\n".join([";".join(["Invoice", *["Issued", "Due"][: len(columns)], "Amount"]), *rows])


def excluded(heard, text, condition, **options):
    instance, said = heard(text, maximize="count", rule=f"exclude where {condition}", **options)
    return (instance and instance.conditions["exclude"]), said


@pytest.mark.parametrize("shape", SHAPES)
def test_dates_compare_as_the_calendar_has_them(heard, shape):
    generator, edge = random.Random(shape), date(2031, 12, 25)
    issued = [edge] + [edge + timedelta(generator.randint(-40, 40)) for _ in range(11)]
    due = [day + timedelta(generator.randint(-3, 40)) for day in issued]
    text = ledger(*([day.strftime(shape) for day in days] for days in (issued, due)))
    for condition, holds in {
        f"Issued > {edge}": lambda a, b: a > edge,
        f"Issued <= {edge:%d %b %Y}": lambda a, b: a <= edge,
        f"2031-12-01 <= Issued < {edge}": lambda a, b: date(2031, 12, 1) <= a < edge,
        "Due > Issued": lambda a, b: b > a,
        "Due - Issued >= 14": lambda a, b: (b - a).days >= 14,
    }.items():
        rows = tuple(n for n, days in enumerate(zip(issued, due, strict=True)) if holds(*days))
        assert excluded(heard, text, condition) == (rows, "")


def test_cells_whose_day_and_month_could_be_swapped_need_an_order(heard):
    text, condition = ledger(["01/02/2031", "02/01/2031"]), "Issued > 2031-01-15"
    rows, said = excluded(heard, text, condition)
    assert rows is None
    assert "--dates dmy or --dates mdy" in said
    assert excluded(heard, text, condition, dates="dmy") == ((0,), "")
    assert excluded(heard, text, condition, dates="mdy") == ((1,), "")


def test_a_rules_date_that_could_be_swapped_is_never_guessed_in_silence(heard):
    rows, said = excluded(heard, ledger(["2031-01-15", "2031-02-15"]), "Issued > 01/02/2031")
    assert rows is None
    assert "2031-02-01 or 2031-01-02" in said
    rows, said = excluded(heard, ledger(["15/01/2031", "15/02/2031"]), "Issued > 01/02/2031")
    assert rows == (1,)
    assert "day first" in said


@pytest.mark.parametrize(
    ("cells", "condition", "cause"),
    [
        (["2031-01-15", "2031-01-16", "soon"], "Issued > 2031-01-01", "line 4: 'soon' is no date"),
        (["2031-01-15", ""], "Issued > 2031-01-01", "line 3: no date in 'Issued'"),
        (["13/01/2031", "01/13/2031"], "Issued > 2031-01-01", "both the day and the month first"),
        (["2031-01-15"], "Issued > 2031-02-30", "no day 2031-02-30"),
        (["2031-01-15"], "Issued > 2031", "a date is compared with a number"),
        (["2031-01-15"], "Amount > 2031-01-01", "'Amount' holds none"),
    ],
)
def test_a_faulty_date_is_named(heard, cells, condition, cause):
    assert cause in excluded(heard, ledger(cells), condition)[1]


def test_a_goal_takes_the_oldest_or_the_newest(read):
    text, rule = ledger(["2031-03-01", "2030-12-31", "2031-01-10", "2031-02-01"]), "Amount = 100"
    oldest = ksa.solve(read(text, minimize="count", then_minimize="Issued", rule=rule))
    assert (oldest.names, oldest.then) == (("A1", "A2"), (10,))
    assert "days after 2030-12-31" in oldest.note
    assert ksa.solve(read(text, maximize="Issued", rule=rule)).names == ("A0", "A3")
