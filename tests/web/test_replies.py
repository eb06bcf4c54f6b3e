import html
import io
import json
import re
import shlex
from pathlib import Path

import pytest

from ksa.web.examples import EXAMPLES
from ksa.web.wording import Button, reworded
from tests.conftest import need, not_on_windows
from tests.web.conftest import question

DOCS = Path(__file__).parents[2] / "docs"
PORTFOLIO = {"goal": "Value", "weight_column": "Cost"}


def value_in(line):
    return re.search(r"<strong>(.*?)</strong>", line["html"]["verdict"])[1]


@pytest.fixture
def portfolio(client):
    return client.upload((DOCS / "examples" / "portfolio.csv").read_bytes(), "portfolio.csv")


@not_on_windows("a POSIX shell's quotes")
@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_is_proven_without_a_doubt_and_its_command_repeats_it(
    client, command, monkeypatch, name
):
    (state,) = client.request(f"/examples/{name}", b"").lines
    values = state["values"] | ({"bins": state["stock"]["key"]} if state["stock"] else {})
    asked = question(state["file"]["key"], EXAMPLES[name].rules, EXAMPLES[name].tab, **values)
    line = client.ask("answer", asked)
    assert (line["status"], line["html"]["doubts"].strip()) == ("optimal", "")
    monkeypatch.chdir(DOCS / "examples")
    ran = command(*shlex.split(line["command"])[1:])
    assert f"bound   {value_in(line)} (gap 0%)" in ran.out
    assert client.request("/download/command", asked).body.decode() == line["command"] + "\n"
    assert value_in(line).encode() in client.request("/download/report", asked).body
    workbook = io.BytesIO(client.request("/download/workbook", asked).body)
    assert need("openpyxl").load_workbook(workbook).active.max_row > 1


@pytest.mark.parametrize("tab", ["choose", "pack", "split"])
@pytest.mark.parametrize("name", ["portfolio", "squad", "bonds", "cuts"])
def test_every_guess_and_suggestion_is_one_that_ksa_takes(client, name, tab):
    key = client.upload((DOCS / "examples" / f"{name}.csv").read_bytes())
    size = "Length" if name == "cuts" else "Price" if name == "squad" else "Cost"
    values = {"pack": {"bin": "5 m" if name == "cuts" else "500"}, "split": {"into": "4"}}.get(
        tab, {}
    )
    values |= {} if tab == "choose" else {"size_column": size}
    reading = client.ask("reading", question(key, tab=tab, **values))
    assert reading["rules"]
    for rules in [], *([rule] for rule, _ in reading["rules"]):
        line = client.ask("answer", question(key, rules, tab, **values, **reading["guesses"]))
        assert "In the rule" not in line.get("failure", "").replace("in the rule", "In the rule")
        assert rules or line["status"] == "optimal"


def test_a_draft_at_each_stop_equals_the_full_answer_and_lies_on_the_frontier(client, portfolio):
    rules = ["Staff <= 10", "include Van"]
    first = question(portfolio, rules, **PORTFOLIO, capacity="900")
    client.ask("answer", first)
    for budget, words in client.ask("frontier", first)["stops"][::12]:
        asked = question(portfolio, rules, **PORTFOLIO, capacity=words)
        draft = client.ask("answer", asked | {"isDraft": True})
        assert draft == client.ask("answer", asked)
        assert draft["point"]["budget"] == budget


def test_a_draft_of_another_question_is_read_in_full(client, portfolio):
    client.ask("answer", question(portfolio, **PORTFOLIO, capacity="300"))
    asked = question(portfolio, ["exclude Solar panels"], **PORTFOLIO, capacity="300")
    assert value_in(client.ask("answer", asked | {"isDraft": True})) == "610"


def test_a_download_is_never_of_another_question(client, portfolio):
    client.ask("answer", question(portfolio, **PORTFOLIO, capacity="300"))
    other = question(portfolio, **PORTFOLIO, capacity="900")
    assert client.request("/download/report", other).status == 400


@pytest.mark.parametrize(
    "names",
    [
        [
            "Salt and pepper",
            "Salt",
            "pepper",
            'A 3" pipe',
            "where x is y",
            "a <= b",
            "\u201cq\u201d",
        ],
        ["Rope", "Rope", "", "line 99", "1", "0", "rope", "two\nlines"],
    ],
)
def test_a_pin_takes_just_the_item_of_its_row(client, names):
    rows = "".join(
        '"{}",1,{}\n'.format(name.replace('"', '""'), 2**at) for at, name in enumerate(names)
    )
    key, values = client.upload(f"Name,Cost,Value\n{rows}"), {**PORTFOLIO, "capacity": "1"}
    shown = client.ask("answer", question(key, **values, name_column="Name"))["rows"]
    for at, row in enumerate(shown[:-1]):
        rule = "include " + html.unescape(re.search(r'data-handle="(.*?)"', row)[1])
        line = client.ask("answer", question(key, [rule], **values, name_column="Name"))
        assert value_in(line) == str(2**at), rule
        assert 'aria-pressed="true"' in line["rows"][at]


def test_the_rules_that_clash_are_blamed_and_no_others(client, portfolio):
    rules = ["include Van", "count <= 5", "exclude Van"]
    line = client.ask("answer", question(portfolio, rules, **PORTFOLIO, capacity="900"))
    assert list(line["blamed"]) == ["include Van", "exclude Van"]


def test_a_newer_question_stops_the_older_which_has_shown_its_best_and_its_gap(
    client, hard_file, portfolio
):
    with client.start("/ask/answer", question(client.upload(hard_file.read_bytes()))) as older:
        assert json.loads(older.readline())["status"] == "feasible"
        assert "its gap is" in json.loads(older.readline())["progress"]
        newer = client.ask("answer", question(portfolio, **PORTFOLIO, capacity="300"))
        assert json.loads(older.read().splitlines()[-1])["done"]
    asked = question(portfolio, **PORTFOLIO, capacity="300")
    assert client.request("/download/command", asked).body.decode() == newer["command"] + "\n"


def test_the_annealer_gives_what_its_command_gives(client, command):
    asked = {"tab": "annealer", "name": "KP16", "method": "paper", "chains": "1024", "seed": "7"}
    line = client.ask("annealing", asked)
    (record,) = command(*re.search(r"ksa (run .*?)<", line["facts"])[1].split(), "--json").records
    assert f"<strong>{record['profit']}</strong>" in line["curve"]
    assert "below the optimum" in line["curve"]
    assert "failure" in client.ask("annealing", asked | {"name": "../KP1"})


def test_each_cure_that_is_an_option_becomes_a_button():
    cause = "the capacity of 'capacity; x' is odd; retype it, or say --decimal . or --no-header"
    assert reworded(f"{cause}, or give --capacity", "choose") == (
        "the budget of 'capacity; x' is odd; retype it",
        [
            Button("Decimal mark: a point, as in 1.5", "decimal", "."),
            Button("Header: there is none", "header", "no"),
            Button("Go to Budget", "capacity"),
        ],
    )


def test_every_faulty_rule_is_blamed_at_once(client, portfolio):
    rules = ["Staf <= 3", "count <= 5", "Van needs Lockers", "at most 2 per Team"]
    blamed = client.ask("answer", question(portfolio, rules, **PORTFOLIO, capacity="900"))["blamed"]
    assert blamed.keys() == set(rules) - {"count <= 5"}
    assert "requires" in blamed["Van needs Lockers"]


@pytest.mark.parametrize("code", ["#,##0", '"\u00a3"#,##0', "#,##0.00"])
def test_each_stop_in_a_workbooks_format_is_read_back_without_a_doubt(client, code):
    book = need("openpyxl").Workbook()
    for row in ["Name", "Value", "Cost"], ["a", 4, 12000], ["b", 5, 300], ["c", 1, 7000]:
        book.active.append(row)
        book.active.cell(book.active.max_row, 3).number_format = code
    book.save(stream := io.BytesIO())
    key = client.upload(stream.getvalue())
    for budget, words in client.ask("frontier", question(key, **PORTFOLIO))["stops"][::25]:
        line = client.ask("answer", asked := question(key, **PORTFOLIO, capacity=words))
        assert (line["point"]["budget"].partition(".")[0], line["html"]["doubts"]) == (budget, "")
    workbook = io.BytesIO(client.request("/download/workbook", asked).body)
    assert need("openpyxl").load_workbook(workbook).active["C2"].number_format == code


def test_a_budget_on_the_goals_own_column_replaces_the_files_own(client):
    key = client.upload("Budget,10\n\nName,Value,Cost\na,1,4\nb,2,5\nc,3,7\n")
    values = {"goal": "Cost", "weight_column": "Cost"}
    assert client.ask("answer", question(key, **values, capacity="5"))["point"]["budget"] == "5"
    asked = question(key, **values, capacity="16")
    for is_a_draft in True, False:
        assert value_in(client.ask("answer", asked | {"isDraft": is_a_draft})) == "16"


def test_a_fault_in_the_budgets_column_is_named_before_the_missing_budget(client):
    key = client.upload("Name,Value,Cost\na,1,\nb,2,5\n")
    assert 'data-field="empty"' in client.ask("answer", question(key, **PORTFOLIO))["failure"]


def test_a_guessed_budget_is_a_doubt_in_the_report(client, portfolio):
    client.ask("answer", asked := question(portfolio, **PORTFOLIO, capacity="900"))
    for is_a_guess in True, False:
        report = client.request("/download/report", asked | {"isAGuess": is_a_guess}).body
        assert (b"the budget of 900 for Cost is only" in report) == is_a_guess


def test_a_row_without_a_price_can_be_left_out_with_a_click(client):
    key, values = client.upload("Name,Value,Cost\na,1,4\nb,2,TBC\n"), {**PORTFOLIO, "capacity": "9"}
    rule = re.search(
        r'data-value="(.*?)"', client.ask("answer", question(key, **values))["failure"]
    )
    assert value_in(client.ask("answer", question(key, [rule[1]], **values))) == "1"
