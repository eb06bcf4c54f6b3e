import io
import random
from decimal import Decimal

import pytest

import ksa
from ksa.views.answer import AnswerView
from ksa.views.numbers import difference
from tests.conftest import need


def view_of(instance):
    return AnswerView(instance, ksa.solve(instance))


def table_with(cells):
    rows = (f"item {'abc'[at]};{at + 1};{cell}\n" for at, cell in enumerate(cells))
    return "Name;Value;Cost\n" + "".join(rows)


SPELLINGS = [
    (["$1,200.50", "$900.00", "$20.25"], "$2,120.75"),
    (["1.200,50 \u20ac", "900,00 \u20ac", "20,25 \u20ac"], "2.120,75 \u20ac"),
    (["CHF 1'200.50", "CHF 900.00", "CHF 20.25"], "CHF 2'120.75"),
    (["1 200", "900", "20"], "2 120"),
    (["\u20b912,00,000", "\u20b99,00,000", "\u20b92,000"], "\u20b921,02,000"),
    (["$1.2M", "$900k", "$20k"], "$2,120,000"),
    (["340 kg", "20 kg", "5 kg"], "365 kg"),
    (["4.5%", "10.0%", "1.5%"], "16.0%"),
    (["1h 20m", "45m", "2h"], "4h 5m"),
    (["$12.00", "($50.00)", "$3.00"], "-$35.00"),
    (["1200", "900", "20"], "2120"),
]


@pytest.mark.parametrize(("cells", "total"), SPELLINGS)
def test_a_total_is_written_as_its_cells_are(read, cells, total):
    table = view_of(read(table_with(cells), rules=[f"Cost <= {total}"], maximize="Value")).table()
    assert [row[2] for row in table.rows] == cells
    assert table.totals == ["Total (3 of 3)", "6", total]


@pytest.mark.filterwarnings("ignore::ksa.KsaWarning")
@pytest.mark.parametrize(("cells", "total"), SPELLINGS)
def test_whatever_is_written_is_read_back_as_the_same_budget(read, cells, total):
    """The page's slider relies on this."""
    text, draw = table_with(cells), random.Random(0)
    view = view_of(read(text, capacity=total))
    column, show = view.styles.amounts("Cost"), view.styles.writer("Cost")
    for scaled in 0, 1, 1000, 1234, 10**6, *(draw.randrange(10**digits) for digits in range(1, 9)):
        assert read(text, capacity=show(column.number(scaled))).capacity == column.number(scaled)


def test_a_workbooks_percentages_and_currencies_are_shown_as_it_shows_them():
    book = need("openpyxl").Workbook()
    for row in ["Name", "Value", "Cost"], ["a", 0.045, 1200], ["b", 0.1, 300]:
        book.active.append(row)
    for _, value, cost in book.active["A2:C3"]:
        value.number_format, cost.number_format = "0.0%", '"$"#,##0'
    book.save(stream := io.BytesIO())
    table = view_of(ksa.load(io.BytesIO(stream.getvalue()), capacity=2000)).table()
    assert [*table.rows[0], *table.totals[1:]] == ["a", "4.5%", "$1,200", "14.5%", "$1,500"]


def test_only_the_columns_in_use_are_shown_and_only_sums_get_totals(read):
    text = "Name,Team,Owner,Cost,Risk,Value\na,x,Ann,4,1,9\nb,y,Bo,3,5,7\nc,y,Cy,9,1,1\n"
    rules = ["Cost <= 8", "average Risk <= 4", "count per Team <= 1"]
    table = view_of(read(text, maximize="Value - Cost", rules=rules)).table()
    titles = [heading.title for heading in table.headings]
    assert titles == ["Name", "Team", "Cost", "Risk", "Value", "Value - Cost"]
    assert table.totals == ["Total (2 of 3)", "", "7", "", "", "9"]


def test_each_limit_says_what_is_left(read):
    text = "Name,Cost,Value\na,4.50,9\nb,3.25,7\nc,9.00,1\n"
    rules = ["Cost <= 8", "Value >= 10", "count = 2"]
    limits = view_of(read(text, maximize="Value", rules=rules)).limits()
    assert [(limit.words, limit.bar) for limit in limits] == [
        ("7.75 of 8.00, 0.25 left", (7.75 / 8, 1)),
        ("16 of at least 10, 6 to spare", (1, 10 / 16)),
        ("2 of exactly 2", (1, 1)),
    ]


def test_a_difference_keeps_every_digit():
    assert difference(Decimal("1" + "0" * 40 + ".5"), 1) == Decimal("9" * 40 + ".5")


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (["\u2212500", "300", "400"], "200 of 9000, 8800 left"),
        (["1e3", "2e3", "500"], "3500 of 9000, 5500 left"),
        (["1.200,50", "300", "4"], "1.504,50 of 9.000, 7.495,50 left"),
    ],
)
def test_a_cells_sign_or_exponent_is_no_part_of_the_style(read, cells, words):
    view = view_of(read(table_with(cells), rules=["Cost where Value > 0 <= 9000"]))
    assert next(view.limits()).words == words
