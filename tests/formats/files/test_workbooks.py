import datetime
import io
import zipfile
from decimal import Decimal
from pathlib import Path

import pytest

from tests.conftest import need
from tests.reading.works import ITEMS, is_whole

HEADER = "Project", "Cost", "Value"
SAVED = Path(__file__).parents[1] / "inputs/workbooks"


def workbook(*rows, change=lambda sheet: None):
    book, stream = need("openpyxl").Workbook(), io.BytesIO()
    for row in HEADER, *ITEMS, *rows:
        book.active.append(row)
    change(book.active)
    book.save(stream)
    return stream.getvalue()


def scripted(*cells):
    """As XlsxWriter saves formulas: with the value that it is given, or else 0."""
    book = need("xlsxwriter").Workbook(stream := io.BytesIO(), {"in_memory": True})
    sheet = book.add_worksheet()
    for number, row in enumerate([HEADER, *ITEMS]):
        sheet.write_row(number, 0, row)
    for place, formula, value in cells:
        sheet.write_formula(place, formula, None, value)
    book.close()
    return stream.getvalue()


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_every_kind_of_workbook_shows_its_marks(heard, kind):
    """LibreOffice saved these three from one sheet, whose row 3 is hidden."""
    content = (SAVED / f"marked.{kind}").read_bytes()
    instance, said = heard(content, capacity="100%")
    assert (instance.profits, instance.capacity) == ((520, 700, 0, 810), 1)
    assert instance.weights == tuple(map(Decimal, ("0.34", "0.41", "0.12", "0.56")))
    assert [line.split(": ")[0].split(", ", 1)[1] for line in said.splitlines()] == [
        "sheet Plan, row 5",
        "sheet Plan, row 3",
    ]
    assert heard(content, capacity=1, hidden="skip")[0].profits == (520, 0, 810)
    assert "far above" in heard(content, capacity=100)[1]


@pytest.mark.parametrize(
    ("row", "is_read", "problem"),
    [
        (("=A2", "=B2", "=C2"), True, "row 8: left out, with only errors or uncalculated"),
        (("#REF!", "#REF!", "#REF!"), True, "row 8: left out, with only errors"),
        (("Pump", "#DIV/0!", 5), False, "row 8, column 2 (Cost): #DIV/0! is no number"),
        (("Pump", "=B2", "=C2"), False, "a formula with no saved value"),
    ],
)
def test_a_faulty_cell_is_never_taken_for_an_empty_one(heard, row, is_read, problem):
    instance, said = heard(workbook(row), capacity=9)
    assert is_whole(instance) == is_read
    assert problem in said


def test_a_fault_in_an_unused_column_is_harmless(heard):
    def add_ratios(sheet):
        sheet["D1"], sheet["D2"], sheet["D3"], sheet["D9"] = "Ratio", "#N/A", "=C3/B3", "#DIV/0!"

    instance, said = heard(workbook(change=add_ratios), capacity=9)
    assert (said, is_whole(instance)) == ("", True)


def test_only_a_formula_saved_as_zero_is_doubted(heard):
    assert heard(scripted(("B2", "=170*2", 340)), capacity=9)[1] == ""
    content = scripted(("B2", "=170*2", 340), ("C3", "=350*2", 0))
    assert "row 3: a formula in 'Value' is read as 0" in heard(content, capacity=9)[1]


def test_a_formula_over_its_own_column_marks_a_total(heard):
    content = scripted(("B8", "=SUMPRODUCT(B2:B7,$F$2:$F$7)", 111), ("C8", "=1+1", 2))
    assert "row 8: this looks like a totals row" in heard(content, capacity=9)[1]
    content = scripted(("B2", "=SUM(F2:H2)", 340), ("B3", "=SUM(Parts!B2:B9)", 410))
    assert heard(content, capacity=9)[1] == ""


def test_a_hidden_column_is_not_used_in_silence(heard):
    content = workbook(change=lambda sheet: setattr(sheet.column_dimensions["B"], "hidden", True))
    assert "the hidden column 'Cost'" in heard(content, capacity=9)[1]


def test_a_hidden_sheet_is_read_only_where_no_other_has_numbers(heard):
    def cover(*rows):
        def change(sheet):
            for row in rows:
                (sheet.parent.worksheets[1:] or [sheet.parent.create_sheet("Front")])[0].append(row)
            sheet.parent.active, sheet.sheet_state = 1, "hidden"

        return workbook(change=change)

    assert "though it is hidden" in heard(cover(["Read me"]), capacity=9)[1]
    assert "sheet Front: none of" in heard(cover(["a", "b"], [1, 2]), capacity=9)[1]


def test_a_huge_duration_is_refused_in_one_line(heard):
    content = io.BytesIO()
    source = zipfile.ZipFile(io.BytesIO(workbook(("Pump", 1, 2, datetime.timedelta(days=77777)))))
    with zipfile.ZipFile(content, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b">77777<", b">1e11<"))
    assert "too large for its date or duration" in heard(content.getvalue(), capacity=9)[1]


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_damaged_workbook_is_refused(heard, kind):
    content = (SAVED / f"marked.{kind}").read_bytes()
    assert "not a readable" in heard(content[: len(content) // 3], capacity=9)[1]
