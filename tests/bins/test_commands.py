import csv
import json
import shlex
from decimal import Decimal
from pathlib import Path

import pytest

from ksa.bench.store import read_records
from tests.conftest import need

INPUTS = Path(__file__).parent / "inputs"
with (INPUTS / "answers.csv").open(encoding="utf-8") as stream:
    ANSWERS = list(csv.DictReader(stream))

FRAMES = "pack", "frames.csv", "--bins", "frames-stock.csv", "--kerf", "4 mm"


@pytest.fixture(autouse=True)
def beside_the_inputs(monkeypatch):
    monkeypatch.chdir(INPUTS)


@pytest.fixture
def file(tmp_path):
    def write(text, name="list.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.mark.parametrize("row", ANSWERS, ids=lambda row: f"{row['file']} {row['arguments']}")
def test_a_small_case_gets_its_answer_without_a_warning(command, row):
    ran = command(row["command"], row["file"], *shlex.split(row["arguments"]), "--json")
    if row["answer"] == "told":
        assert row["names"] in ran.error()
    else:
        (record,) = ran.records
        assert (record["profit"], record["status"], ran.err) == (
            Decimal(row["answer"]),
            "optimal",
            "",
        )


def test_a_plan_is_shown_in_the_users_notation(command):
    out = command("pack", "inches.csv", "--bin", "8ft", "--kerf", "1/8 in").out
    assert "bins    5 of 8'\n" in out
    assert """Leg (2' 5 1/2")""" in out
    out = command("split", "tracks.csv", "--into", 2).out
    assert "largest 13:52\n" in out
    assert "3:45 is read as minutes and seconds" in out


def test_a_plan_says_what_to_buy_and_what_is_wasted(command, file):
    pieces = file("Part,Length,Qty\nPost,900,5\n")
    stock = file("Name,Length,Quantity,Cost\nBar,2000,,7.50\nRest,1000,1,0\n", "stock.csv")
    out = command("pack", pieces, "--bins", stock, "--kerf", 5, "--keep", 100).out
    for line in (
        "cost    15.00",
        "buy     2 x Bar (2000) at 7.50 = 15.00",
        "own     1 x Rest (1000)",
        "(2 alike), Bar: used 1800; left 190 (keep)",
        "  2 x Post (900)",
        "waste   120 (2.4%), of which kerf and trim take 25",
        "keep    380 in offcuts of at least 100",
    ):
        assert f"{line}\n" in out


def test_each_row_gets_its_bin_in_csv_and_in_a_workbook(command, tmp_path):
    (record,) = command(*FRAMES, "--json", "--output", tmp_path / "plan.csv").records
    rows = list(
        csv.DictReader((tmp_path / "plan.csv").read_text("utf-8").splitlines(), delimiter=";")
    )
    copies = dict.fromkeys(("Head", "Jamb", "Sill"), 0)
    for row in rows:
        copies[row["Piece"]] += int(row["Pieces"])
    assert copies == {"Head": 4, "Jamb": 6, "Sill": 5}
    count = sum(load["times"] for load in record["bins"])
    assert {int(row["bin"]) for row in rows} == set(range(1, count + 1))
    command(*FRAMES, "--output", tmp_path / "plan.xlsx")
    book = need("openpyxl").load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Pieces", "Bins", "Summary"]
    assert [list(map(str, row)) for row in book["Pieces"].values][1:] == [
        [*r.values()] for r in rows
    ]
    assert next(book["Summary"].values)[:2] == ("Cost", 155.5)


def test_millions_of_equal_bins_share_their_rows(command, tmp_path):
    command("pack", "millions.csv", "--bin", 100, "--output", tmp_path / "plan.csv")
    rows = list(csv.DictReader((tmp_path / "plan.csv").read_text("utf-8").splitlines()))
    placed = sum(int(row["bins alike"]) * int(row["Demand"]) for row in rows)
    assert (len(rows) < 30, placed) == (True, 131_300_000)


def test_a_name_that_looks_like_a_formula_stays_text(command, file, tmp_path):
    pieces, stock = file("Name,Size\n=1+1,4\nb,5\n"), file("Name,Size\n=2+2,10\n", "stock.csv")
    command("pack", pieces, "--bins", stock, "--output", tmp_path / "plan.csv")
    assert "'=1+1,4,1,'=2+2" in (tmp_path / "plan.csv").read_text("utf-8")
    command("pack", pieces, "--bins", stock, "--output", tmp_path / "plan.xlsx")
    book = need("openpyxl").load_workbook(tmp_path / "plan.xlsx")
    assert "f" not in {cell.data_type for sheet in book for row in sheet for cell in row}


def test_the_stock_is_never_overwritten(command, file):
    stock = file("Size\n10\n", "stock.csv")
    command("pack", "tenths.csv", "--bins", stock, "--output", stock).error()
    assert stock.read_text("utf-8") == "Size\n10\n"


def test_a_result_is_a_start(command, file):
    (first,) = command(*FRAMES, "--json").records
    start = file(json.dumps(first, default=float), "start.json")
    (again,) = command(*FRAMES, "--start", start, "--json").records
    assert [sorted(own["items"]) for own in again["bins"]] == [
        sorted(own["items"]) for own in first["bins"]
    ]
    (other,) = command(*FRAMES, "--trim", "1 m", "--start", start, "--json").records
    assert "the start was only a hint" in other["note"]


def test_each_material_is_cut_from_its_own_stock(command, file):
    pieces = file("Part,Material,Length\na,Oak,400\nb,Pine,400\nc,oak,500\n")
    stock = file("Material,Length,Price\nOak,1000,30\nPine,1000,5\nAsh,1000,1\n", "stock.csv")
    (record,) = command("pack", pieces, "--bins", stock, "--by", "Material", "--json").records
    assert {(own["kind"], *sorted(own["items"])) for own in record["bins"]} == {
        ("1000 (Oak)", 0, 2),
        ("1000 (Pine)", 1),
    }
    assert "keep them apart with --by" in command("pack", pieces, "--bins", stock).err


@pytest.mark.parametrize(
    ("pieces", "stock", "words", "message"),
    [
        ("a,1200 mm,1\nb,5 mm,1", "Bar,1 m,", [], "its Length is 1200 mm, which is 200 mm more"),
        ("a,995,1", "Bar,1000,", ["--trim", 10], "5 more than the 990 that the largest"),
        ("a,600,5", "Bar,1000,2", [], "1000 more than the stock's 2000; 3 more of 'Bar' would do"),
        ("a,600,3", "Bar,1000,2", [], "the stock is too little; 1 more of 'Bar' would do"),
        ("a,6,1\nb,6,1", "Bar,10,", ["--rule", "a together with b"], "with b' cannot hold"),
        ("a,1,1\nb,1,1", "Bar,10,1", ["--rule", "a apart from b"], "under these rules; 1 more of"),
        ("a,1,1", "Bar,10,", ["--rule", "count <= 3"], "write 'count per bin <= 4'"),
        ("a,-1,1\nb,2,1", "Bar,10,", [], "line 2: the Length is below 0"),
        ("a,1,1", "Bar,10,", ["--kerf", -1], "the kerf -1 is below 0"),
        ("a,1,1", "Bar,10,1.5", [], "the stock, line 2, column 3"),
        ("a,,1\nb,2,1", "Bar,10,", [], "line 2, column 2 (Length): an empty cell"),
        ("a,1,1", "Bar,,1", [], "the stock"),
        ("a,1 kg,1", "Bar,10 m,", [], "does not go with sizes that are in kg"),
        ("a,1 m,1\nb,5 cm,1", "Bar,600,", [], "cm follows m in one column, so"),
        ("a,1,1", "Bar,10,", ["--bin", 3], "give --bin or --bins, not both"),
        ("a,1,1", "Bar,10,", ["--by", "Colour"], "there is no column 'Colour'"),
    ],
)  # fmt: skip
def test_what_cannot_be_done_is_named(command, file, pieces, stock, words, message):
    pieces, stock = (
        file(f"Name,Length,Qty\n{pieces}\n"),
        file(f"Name,Length,Quantity\n{stock}\n", "s"),
    )
    assert message in command("pack", pieces, "--bins", stock, *words).error()


@pytest.mark.parametrize(
    ("content", "words", "profit"),
    [
        ("4\n10\n6\n5\n4\n5\n", ["pack"], 2),
        ("2\n10\n6 3\n4 3\n", ["pack"], 3),
        ("4 2\n6\n5\n4\n5\n", ["split"], 10),
        ("4 2\n6\n5\n4\n5\n", ["pack", "--bin", 6], 4),
        ("2\n10 10\n2\n6 1 2\n1 6 2\n", ["pack"], 2),
        ("7\n5\n3\n4\n1\n", ["pack", "--bin", 10], 2),
        ("3:45\n1:15\n2:30\n", ["split", "--into", 2], 225),
        ("Length (in)\n10 1/2\n13 1/2\n1/4\n", ["pack", "--bin", "2 ft"], 2),
        ("Track,Duration\nTime,6:53\nMoney,6:23\nBreathe,2:43\n", ["split", "--into", 2], 546),
        ("Name,Size\nbig,6\na,1\nb,2\nc,3\n", ["split", "--into", 2], 6),
        ("Name,Size\na,0\nb,0\nc,0\n", ["split", "--into", 3], 0),
        ("Name,Weight\na,6\nb,6\n\nCapacity,12\n", ["pack"], 1),
        ('{"capacity": 10, "weights": [6, 5, 4]}', ["pack"], 2),
        ("Part,Length,Qty\n-,mm,pcs\na,600,3\n", ["pack", "--bin", "1.2 m"], 2),
        ("Name,Sex\nAnn,F\nBob,M\nCy,M\n", ["split", "--into", 2, "--size-column", "count"], 2),
        ("Order,Weight (kg),Volume (m3)\na,900,2\nb,800,3\n", ["pack", "--bin", "5 m3"], 1),
        ("Part,Length (mm)\na,5\nb,5\n", ["pack", "--bin=10", "--rule=Length per bin <= 6"], 2),
        (
            "Length,Width,Depth\n1,4,2\n1,4,3\n1,4,2\n",
            ["pack", "--bin=9", "--by=Width", "--by=Depth"],
            2,
        ),
        ("Job,Hours\na,1.5\nb,6\nc,0.5\n", ["pack", "--bin", "7h 20m"], 2),
    ],
)
def test_a_clean_list_is_read_quietly(command, file, content, words, profit):
    ran = command(words[0], file(content), *words[1:], "--json")
    assert (ran.records[0]["profit"], ran.err) == (profit, "")


def test_a_file_that_was_a_knapsack_stays_one(command, file):
    assert command("solve", file("2\n10\n6 3\n4 3\n"), "--json").records[0]["profit"] == 10
    assert "use ksa pack" in command("solve", file("4\n10\n6\n5\n4\n5\n")).error()
    assert "first line announces" in command("pack", file("5\n10\n6\n5\n4\n5\n")).error()


@pytest.mark.parametrize(
    ("content", "words", "doubt"),
    [
        ("Part,Length,Width\na,5,2\nb,5,3\n", ["--bin", 10], "'Width' plays no part"),
        ("Part,Length\na,500\nb,400\n", ["--bin", "1000 mm"], "have no unit, and are read in mm"),
        ("File,Size\na,1.5 GB\nb,700 MB\n", ["--bin", "4.7 GB"], "1 GB is read as 1000 MB"),
        ("Part,Length\na,1.5 m\nb,2 m\n", ["--bin", 6, "--kerf", 3], "the kerf of 3 m is as large"),
        ("Part,Length,#\na,5,2\nb,4,7\n", ["--bin", 10], "'#' may give the copies"),
        ("Name,Year\na,2001\nb,1999\nc,2001\n", ["--bin", 5000], "'Year' is taken for the size"),
        ("Name,Age,Height\na,11,140\nb,12,150\n", ["--bin", 500], "'Height' is taken for the size"),
        ("Part,Length\na,5\n", ["--bin", "2400,3000"], "is read as one decimal number"),
        ("Part,Length,Amount\na,5,2\nb,4,7\n", ["--bin", 10], "'Amount' may give the copies"),
    ],
)
def test_a_guess_is_told(command, file, content, words, doubt):
    ran = command("pack", file(content), *words)
    assert (ran.status, doubt in ran.err) == (0, True)


def test_inspect_shows_the_columns_of_a_cut_list(command):
    out = command("inspect", *FRAMES[1:]).out
    assert [line.split()[2] for line in out.splitlines() if "--size-" in line] == ["size"]


def test_rules_for_each_knapsack_are_kept_shown_and_exported(command, file, tmp_path):
    items = file("Name,Value,Weight\na,9,1\nb,8,1\nc,7,1\nd,1,1\n")
    words = items, "--knapsack=5", "--knapsack=1", "--rule=count per knapsack <= 2"
    words += "--rule=a apart from b and c", "--rule=c together with d"
    out = command("solve", *words).out
    assert "the most Value: 17\n" in out
    assert "a apart from b and c     holds\n" in out
    command("export", *words, "--output", tmp_path / "model.lp")
    assert command("solve", tmp_path / "model.lp", "--json").records[0]["profit"] == 17
    assert [own["profit"] for own in command("solve", *words, "--top=3", "--json").records] == [
        17,
        17,
        16,
    ]
    assert "give --knapsack" in command("solve", items, "--rule=a apart from b").error()
    assert "use ksa solve" in command("run", *words, "--method=tempering").error()


def test_a_users_packer_is_benchmarked_and_checked(command, file, tmp_path):
    source = (
        "def alone(instance, seed, time_limit):\n"
        "    return [[item] for item in range(len(instance))]\n"
        "def crammed(instance, seed, time_limit):\n"
        "    yield [list(range(len(instance)))]\n"
    )
    solvers = (
        "exact",
        "greedy",
        "cp-sat",
        *(f"{file(source, 'mine.py')}:{f}" for f in ("alone", "crammed")),
    )
    words = [f"--solver={name}" for name in solvers]
    ran = command(
        "bench", file("6\n12\n5\n5\n4\n4\n3\n3\n"), *words, "--seeds=1", "--out", tmp_path / "runs"
    )
    assert ran.status == 0
    records = read_records(tmp_path / "runs")
    found = {own["solver"].rpartition(":")[2]: own["failure"] or own["profit"] for own in records}
    expected = {
        "exact": 2,
        "greedy": 3,
        "cp-sat": "unsupported",
        "alone": 6,
        "crammed": "overweight",
    }
    assert expected.items() <= found.items()
    assert command("report", tmp_path / "runs").status == 0


@pytest.mark.parametrize(
    ("pieces", "stock", "message"),
    [
        (
            "Length,Material\n5,Oak\n",
            "Length,Species\n9,Oak\n",
            "'Species' seems to hold the Material",
        ),
        ("Length,Material\n5,Oak\n", "Length,Price per LF\n9,2\n", "is a rate"),
        ("Feet,Inches,Material\n5,3,Oak\n", "Size\n9\n", "could each be the size"),
        ("ID,Material\n101,Oak\n102,Oak\n", "Size\n900\n", "no column holds sizes"),
    ],
)
def test_a_reading_that_is_likely_wrong_is_refused(command, file, pieces, stock, message):
    words = file(pieces), "--bins", file(stock, "stock.csv"), "--by=Material"
    assert message in command("pack", *words).error()


def test_a_stock_may_have_other_titles_a_note_and_a_sheet_beside_the_pieces(command, tmp_path):
    book = need("openpyxl").Workbook()
    for row in ("Order", "Weight (kg)", "Volume (m3)"), ("a", 900, 2), ("b", 800, 3):
        book.active.append(row)
    stock = book.create_sheet("Stock")
    for row in ("Vehicle", "Payload (t)", "Room (m3)", "Cost"), ("Van", 1, 10, 90), ("With VAT",):
        stock.append(row)
    book.save(path := tmp_path / "fleet.xlsx")
    ran = command("pack", path, "--bins", path, "--json")
    assert sorted(load["left"] for load in ran.records[0]["bins"]) == [[100, 8], [200, 7]]
    assert "row 3: skipped as a total or a note" in ran.err
