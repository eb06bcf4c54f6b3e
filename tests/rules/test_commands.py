"""Rules as users give them. inputs/answers.csv has each command's answer."""

import csv
import json
import shlex
from pathlib import Path

import pytest

import ksa
from ksa.bench.jobs import instance_hash
from ksa.bench.store import read_records
from tests.conftest import need

INPUTS = Path(__file__).with_name("inputs")
ANSWERS = list(csv.reader((INPUTS / "answers.csv").read_text("utf-8").splitlines()))[1:]
PORTFOLIO = "solve", INPUTS / "portfolio.csv", "--capacity", 1300


@pytest.mark.parametrize(("file", "arguments", "answer"), ANSWERS)
def test_each_has_its_answer(command, monkeypatch, file, arguments, answer):
    monkeypatch.chdir(INPUTS)
    ran = command("solve", file, "--json", *shlex.split(arguments))
    if answer == "infeasible":
        assert "no feasible choice" in ran.error()
    else:
        found = [(str(record["profit"]), record["status"]) for record in ran.records]
        assert (found, ran.err) == ([(profit, "optimal") for profit in answer.split()], "")
        assert command("solve", file, *shlex.split(arguments)).status == 0


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("Staf <= 3", "no column 'Staf'; did you mean 'Staff'?"),
        ("count per Teem <= 3", "did you mean 'Team'?"),
        ("count where Team is Digtal = 1", "did you mean 'Digital'?"),
        ("include Solar panel", "did you mean 'Solar panels'?"),
        ("Van require Lockers", "did you mean 'requires'?"),
        ("exclude where Mandatory is maybe", "no item has 'maybe'"),
        ("Team <= 3", "line 2, column 2 (Team): 'Estates' is not"),
        ("Van requires Lockers, Cargo bikes", "by 'or' or 'and', not by commas"),
        ("Staff <= 10 per Team", "must come last"),
        ("Van <= 1", "is an item, not a column"),
        ("count per Team where Mandatory is yes >= 1", "no feasible choice"),
        ("Staff < 3", "use <=, >= or ="),
        ("2 <= Staff >= 3", "this is no range"),
        ("count where Team = Digital", "lacks its 'is'"),
        ("Staff <= many", "'many' is not a finite number"),
        ("Staff <=", "a number is missing"),
        ('include "Van', "left open"),
        ("Van requires Van", "the same item"),
        ("__import__('os').system('x')", "no sign or keyword"),
        ("", "no sign or keyword"),
    ],
)
def test_a_bad_rule_is_one_line(command, rule, message):
    assert message in command(*PORTFOLIO, "--rule", rule).error()


def test_only_the_rules_that_clash_are_named(command):
    rules = "count >= 3", "count per Team <= 3", "Staff <= 2", "exclude Van"
    error = command(*PORTFOLIO, *(f"--rule={rule}" for rule in rules)).error()
    assert "'count >= 3' and 'Staff <= 2' cannot both hold" in error


def test_a_time_limit_without_an_answer_is_no_proof_of_infeasibility(command, tmp_path):
    amounts = [pow(3, 100 + n, 10**15 + 37) for n in range(60)]
    rows = (f"No. {amount % 1000},{amount}" for amount in amounts)
    (path := tmp_path / "sums.csv").write_text("\n".join(["Invoice,Amount", *rows]))
    words = "solve", path, "--minimize=count", f"--rule=Amount = {sum(amounts[::2])}"
    assert "there may be one" in command(*words, "--time-limit", 1e-9).error(status=1)


def test_quotes_case_and_spellings(command, tmp_path):
    (path := tmp_path / "odd.csv").write_text(
        "Item,Cost per day,Value,Count\nA <= B,$1.2k,5,1\nInclude files,$900,7,1\nVan #2,$2k,9,1\n"
    )
    (rules := tmp_path / "odd.rules").write_text(
        '# limits\n"cost PER day" ≤ $3.2k  # a day\n\n'
        '"include files" requires "a <= b"\nINCLUDE van #2\n"Count" >= 1',
        "utf-8",
    )
    (record,) = command("solve", path, "--rules", rules, "--json").records
    assert (record["names"], record["weight"], record["capacity"]) == (
        ["A <= B", "Van #2"],
        None,
        None,
    )
    assert record["constraints"][0] == {
        "name": '"cost PER day"',
        "used": 3200,
        "sense": "<=",
        "limit": 3200,
    }


def test_a_shared_name_and_an_empty_group_do_not_pass_in_silence(command, tmp_path):
    (path := tmp_path / "twins.csv").write_text("Item,Value,Team\nVan,1,A\nvan,2,\nBike,4,a\n")
    assert (
        "2 items are called 'Van' (lines 2, 3)"
        in command("solve", path, "--rule", "include Van").error()
    )
    ran = command("solve", path, "--rule", "count per Team <= 1", "--json")
    assert ran.records[0]["profit"] == 6
    assert "line 3: no Team" in ran.err


def test_numbers_that_name_items_are_not_taken_for_positions(command, tmp_path):
    (path := tmp_path / "paid.csv").write_text("Invoice,Amount\n1,100\n2,60\n3,40\n4,7\n")
    words = "solve", path, "--minimize", "count", "--rule", "Amount = 100", "--rule", "exclude 1"
    assert command(*words, "--json").records[0]["names"] == ["2", "3"]
    assert "--name-column" in command(*words, "--name-column", "none").error()
    path.write_text(path.read_text("utf-8") + "Target,100\n")
    assert "line 6: read as an item, though" in command(*words).err


def test_a_table_without_numbers_can_be_counted(command, tmp_path):
    (path := tmp_path / "guests.csv").write_text("Guests\nName,Avoids\nAnn,Bo\nBo,\nCy,Bo\n")
    ran = command("solve", path, "--maximize", "count", "--conflicts-column", "avoids", "--json")
    assert (ran.records[0]["names"], ran.err) == (["Ann", "Cy"], "")


def test_the_output_shows_each_rule_and_folds_many_groups(command):
    out = command(
        *PORTFOLIO, "--rule", "count per Team <= 2", "--rule", "Staff per Project <= 5"
    ).out
    assert "count per Team: Digital   2 of 2, nothing left (binding)\n" in out
    assert (
        "Staff per Project         0 to 5 of 5, over 12 values (binding: Web shop, Phone app)\n"
        in out
    )
    assert "  engine  branch-and-bound\n" in out


def test_the_output_file_has_the_knapsack_and_the_rank_and_keeps_text(command, tmp_path):
    (path := tmp_path / "in.csv").write_text("Item;Code;Weight;Value\n=1+1;007;4,5;5\n12;8;3;4\n")
    words = "solve", path, "--knapsack", 3, "--knapsack", 5, "--top", 2, "--output"
    command(*words, tmp_path / "out.csv"), command(*words, tmp_path / "out.xlsx")
    assert (tmp_path / "out.csv").read_text("utf-8").splitlines() == [
        "Item;Code;Weight;Value;knapsack;rank",
        "12;8;3;4;1;1",
        "'=1+1;007;4,5;5;2;1",
        "'=1+1;007;4,5;5;2;2",
    ]
    rows = list(need("openpyxl").load_workbook(tmp_path / "out.xlsx").active.rows)
    assert [[cell.value for cell in row] for row in rows[1:3]] == [
        ["12", 8, 3, 4, 1, 1],
        ["=1+1", "007", 4.5, 5, 2, 1],
    ]
    assert rows[2][0].data_type == "s"


def test_json_python_and_pandas_give_one_model(tmp_path):
    frame = need("pandas").read_csv(INPUTS / "portfolio.csv")
    options = {"rules": ["Staff <= 10", "count per Team >= 1"], "requires_column": "Needs"}
    items = frame.assign(Needs=frame.Needs.fillna("").str.split("; ")).to_dict("records")
    (path := tmp_path / "p.json").write_text(json.dumps({"capacity": 1300, "items": items}))
    instances = [
        ksa.load(INPUTS / "portfolio.csv", capacity=1300, **options),
        ksa.load(path, **options),
        *(
            ksa.Instance(
                frame.Value, frame.Cost, 1300, names=frame.Project, columns=columns, **options
            )
            for columns in (frame, frame.to_dict("list"))
        ),
    ]
    assert len(set(map(instance_hash, instances))) == 1
    assert [one.name for one in instances[0].constraints][:3] == [
        "Cost",
        "Staff",
        "count per Team: Estates",
    ]


def test_rules_work_on_a_benchmark_layout(command):
    (record,) = command(
        "solve", "KP3", "--rule", "count = 2", "--rule", "exclude 3", "--json"
    ).records
    assert (record["items"], record["profit"]) == ([1, 2], 24)


def test_a_campaign_keeps_rules_apart_and_minimises(command, tmp_path, no_gpu):
    words = "bench", INPUTS / "portfolio.csv", "--minimize", "Cost", "--seeds", 1, "--out", tmp_path
    solvers = [f"--solver={name}" for name in ("exact", "core", "cp-sat", "paper")]
    for need_of in 2000, 100:
        assert command(*words, *solvers, "--moves", 10**6, f"--rule=Value >= {need_of}").status == 0
    records = read_records(tmp_path)
    assert [r["profit"] for r in records if r["solver"] != "paper"] == [820] * 4 + [110] * 4
    assert {r["failure"] for r in records if r["solver"] == "paper"} == {"unsupported"}
    assert command("report", tmp_path).status == 0


@pytest.mark.parametrize("name", ["<r><t>x</t></r>", "<r></r>", "<r>a & _x0041_</r>", "{=1+1}"])
def test_a_name_stays_text_in_a_workbook(command, tmp_path, name):
    (path := tmp_path / "in.csv").write_text(f"Item,Weight,Value\n{name},1,1\n")
    command("solve", path, "--capacity", 1, "--output", tmp_path / "out.xlsx")
    assert ksa.load(tmp_path / "out.xlsx", capacity=1).names == (name,)
