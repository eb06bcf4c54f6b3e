import io
import json
import zipfile
from decimal import Decimal

import pytest

import ksa
from ksa.formats.files import workbook
from tests.conftest import need

NAMES = ("Café", "Roof, new", "Van")
EXPECTED = (Decimal("1200.5"), 80, 3000), (1000, Decimal("20.25"), 2500), NAMES
CLEAN = 'name,profit,weight\nCafé,1200.5,1000\n"Roof, new",80,20.25\nVan,3000,2500\n'
SPELLINGS = {
    "clean": CLEAN,
    "tabs": "Item\tValue\tCost\nCafé\t1200.5\t1000\nRoof, new\t80\t20.25\nVan\t3000\t2500",
    "german": "NAME;Size;Benefit\rCafé;1.000 €;1.200,5\rRoof, new;20,25 €;80\rVan;2.500 €;3.000\r",
    "french": "name;value;cost\nCafé;1\xa0200,5;1\xa0000\nRoof, new;80;20,25\nVan;3 000;2 500\n",
    "dollars": 'Name,Value ($),Cost ($),Note\nCafé,"$1,200.50","$1,000",x\n'
    '"Roof, new",$80,$20.25,\nVan,"$3,000","$2,500"\n',
    "title": "Cost and value, 2027\n,,\n" + CLEAN.replace("\nVan", "\n\n,,\nVan"),
    "spaces": CLEAN.replace(",1", " , 1").replace("name,", " name , ").replace("\n", " \r\n"),
    "hint": "sep=|\nname|profit|weight\nCafé|1200.5|1000\nRoof, new|80|20.25\nVan|3000|2500\n",
}


def numbers(instance):
    return instance.profits, instance.weights, instance.names


def xlsx(**sheets):
    book, stream = need("openpyxl").Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


@pytest.mark.filterwarnings("ignore::ksa.KsaWarning")
@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_table_reads_alike_however_it_was_saved(read, spelling, encoding):
    assert numbers(read(SPELLINGS[spelling].encode(encoding), capacity=5)) == EXPECTED


def test_a_guessed_code_page_is_announced_and_can_be_named(read):
    content = "name,profit,weight\nŁódź,1,2\n".encode("cp1250")
    with pytest.warns(ksa.KsaWarning, match="--encoding"):
        read(content, capacity=5)
    assert read(content, capacity=5, encoding="cp1250").names == ("Łódź",)


@pytest.mark.filterwarnings("ignore:.*skipped as totals")
@pytest.mark.parametrize(
    ("content", "flag", "options", "profits"),
    [
        ('profit,weight\n"1,234",2\n', "--decimal", {"decimal": "."}, [1234]),
        ("profit;weight\n1,234;2\n", "--decimal", {"decimal": ","}, ["1.234"]),
        ("profit;weight\n1.234;2\n", "--decimal", {"decimal": ","}, [1234]),
        ("profit,weight\n$1.200,2\n", "--decimal", {"decimal": ","}, [1200]),
        ("value,cost,stock\n1,2,yes\n", "--quantity-column", {"quantity_column": "none"}, [1]),
        ("value,profit,cost\n1,2,3\n", "--profit-column", {"profit_column": "Value"}, [1]),
        ("joy,cost\n1,2\n", "--profit-column", {"profit_column": 1}, [1]),
        (
            "a,1,2\nb,3,4\n",
            "--no-header",
            {"header": False, "profit_column": 3, "weight_column": 2},
            [2, 4],
        ),
        ("name,value,cost\na,1,2\nb,3,4\nTotal,4,6\n", "--totals", {"totals": "skip"}, [1, 3]),
        ("name,value,cost\na,1,2\nb,3,4\n,4,6\n", "--totals", {"totals": "skip"}, [1, 3]),
        ("name,value,cost\nTotal,4,6\n", "--totals", {"totals": "keep"}, [4]),
        ("total value,cost,qty\n8,1,4\n", "--profit-column", {"profit_column": 1}, [8]),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(read, content, flag, options, profits):
    with pytest.raises(ksa.InputError, match=flag):
        read(content, capacity=5)
    assert read(content, capacity=5, **options).profits == tuple(map(Decimal, profits))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("a,1,2\nb,3,lots", r"line 3, column 3 \(weight\): 'lots'"),
        ("a,NaN,2", r"line 2, column 2 \(profit\)"),
        ("a,1,", "an empty cell"),
        ("a,1,200,3", "line 2, column 4"),
        ('"a,1,2\nb,3,4\nc",5,6', "quote"),
        ("a,$1,2\nb,€3,4", "one currency"),
        ('a,1.5,2\nb,"3,5",4', "decimal comma"),
    ],
)
def test_a_bad_cell_is_refused_with_its_place(read, rows, cause):
    with pytest.raises(ksa.InputError, match=cause):
        read(f"name,profit,weight\n{rows}\n", capacity=5)


def test_one_stray_byte_does_not_garble_the_other_names(read):
    with pytest.warns(ksa.KsaWarning, match="read as utf-8"):
        instance = read("name,value,cost\nDéjà créé,1,2\n".encode() + b"a\x92,3,4\n", capacity=5)
    assert instance.names[0] == "Déjà créé"


def test_full_width_digits_are_digits(read):
    assert read("value,cost\n\uff12\uff0e\uff15,1\n", capacity=1).profits == (Decimal("2.5"),)


def test_accountants_negatives_are_negative(read):
    content = "profit,weight\n(5),1\n\u22126,1\n-$7,1\n8-,1\n$ -,1\n"
    assert read(content, capacity=1).profits == (-5, -6, -7, -8, 0)


def test_weights_that_cost_nothing_get_a_warning(read):
    with pytest.warns(ksa.KsaWarning, match="no weight is above 0"):
        read("value,cost\n1,0\n2,-5\n", capacity=1)


def test_a_formulas_rounding_error_is_dropped_but_real_digits_stay(read):
    rows = [["value", "cost"], [1, 0.1000000000000002], [1, 0.1234567890123456]]
    assert read(xlsx(plan=rows), capacity=1).weights == (Decimal("0.1"), Decimal(str(rows[2][1])))


def test_the_capacity_is_asked_for_and_read_like_a_cell(read):
    with pytest.raises(ksa.InputError, match="--capacity"):
        read(CLEAN)
    with pytest.raises(ksa.InputError, match="thousands or decimals"):
        read("name,profit,weight\na,1,2\n", capacity="7,000")
    assert read(CLEAN, capacity="7,000").capacity == 7000  # the file has shown its decimal mark
    with pytest.warns(ksa.KsaWarning, match="read as decimals"):
        assert read(CLEAN, capacity="7.000").capacity == 7
    assert read(CLEAN, capacity="$1,250,000").capacity == 1_250_000


def test_a_quantity_column_gives_copies(read):
    assert read("item,qty,value,cost\na,1000000,3,2\n", capacity=9).quantities == (10**6,)
    with pytest.raises(ksa.InputError, match=r"line 2, column 2 \(qty\): 1.5 is no count"):
        read("item,qty,value,cost\na,1.5,3,2\n", capacity=9)


def test_a_workbook_reads_like_its_csv(read):
    rows = [["Plan"], [], ["Cost", "Name", "Value"], [1000, "Café", 1200.5]]
    rows += [[20.25, "Roof, new", "80"], [2500, "Van", 3000]]
    assert numbers(read(xlsx(notes=[["Read me"]], plan=rows), capacity=5)) == EXPECTED
    with pytest.raises(ksa.InputError, match="--sheet"):
        read(xlsx(old=rows, new=rows[:4]), capacity=5)
    assert len(read(xlsx(old=rows, new=rows[:4]), capacity=5, sheet="new")) == 1


def test_a_damaged_or_oversized_workbook_is_refused(read, monkeypatch):
    content = xlsx(plan=[["value", "cost"], [1, 2]])
    with pytest.raises(ksa.InputError, match="not a readable xlsx"):
        read(content[:-200], capacity=5)
    with zipfile.ZipFile(far := io.BytesIO(content), "a") as archive:
        archive.writestr("xl/worksheets/sheet9.xml", '<c r="XFD1048576"><v>1</v></c>')
    with pytest.raises(ksa.InputError, match="stray cells"):
        read(far.getvalue(), capacity=5)
    monkeypatch.setattr(workbook, "MOST_UNPACKED_BYTES", 1000)
    with pytest.raises(ksa.InputError, match="unpacks to over"):
        read(content, capacity=5)


def test_json_takes_objects_or_lists(read):
    columns = {"names": NAMES, "values": [1200.5, 80, 3000], "weights": [1000, 20.25, 2500]}
    keys = "name", "profit", "cost"
    items = [dict(zip(keys, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    for document in columns, {"items": items}:
        instance = read(json.dumps({**document, "capacity": 0.1}))
        assert (numbers(instance), instance.capacity) == (EXPECTED, Decimal("0.1"))
    assert numbers(read(json.dumps(items), capacity=5)) == EXPECTED


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"profits": [1, 2], "weights": [1]}', "2 in 'profits', 1 in 'weights'"),
        ('{"profits": [NaN], "weights": [1]}', "item 1, column 1"),
        ('{"profits": [1e999999999], "weights": [1]}', "exponent"),
        ('{"profits": [1], "profits": [2]}', "same key twice"),
        ('{"profits": [1],\n "weights" [1]}', "line 2, column 12"),
        ("[[1, 2], [3, 4]]", "which number is which"),
        ("[" * 10**5, "nested too deeply"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_json_is_refused(read, content, cause):
    with pytest.raises(ksa.InputError, match=cause):
        read(content, capacity=5)
