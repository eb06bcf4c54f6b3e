"""Files as banks and trackers export them. exports/answers.csv has their answers."""

import csv
import io
import re
import shlex
from pathlib import Path

import pytest
import xlsxwriter

import ksa

FILES = Path(__file__).parent / "exports"
ANSWERS = list(csv.reader((FILES / "answers.csv").read_text("utf-8").splitlines()))[1:]


@pytest.mark.parametrize(("file", "arguments", "answer", "cause"), ANSWERS)
def test_each_has_its_answer(command, file, arguments, answer, cause):
    ran = command("solve", FILES / file, "--json", *shlex.split(arguments))
    if answer == "told":
        assert re.search(cause, ran.err)
        return
    (record,) = ran.records
    assert (float(record["profit"]), record["status"]) == (float(answer.split()[0]), "optimal")
    assert not (ran.err and answer.endswith("quietly"))


def test_a_line_break_in_a_cell_is_no_gap_before_a_total(heard):
    text = 'Job,Notes,Value,Days\nGate,a,3,2\nFence,b,4,3\nPath,"c\nd",5,4\nShed,e,12,7\n'
    instance, said = heard(text, capacity=8, totals="skip")
    assert (instance.profits, said) == ((3, 4, 5, 12), "")


@pytest.mark.parametrize(
    ("units", "named"), [("kg g kg", "kg (line 2) and g (line 3)"), ("kg kg kg", "")]
)
def test_a_column_of_units_must_agree(heard, units, named):
    rows = (f"{name},5,2,{unit}\n" for name, unit in zip("abc", units.split(), strict=True))
    _, said = heard("Item,Value,Weight,Unit\n" + "".join(rows), capacity=3)
    assert named in said
    assert bool(said) == bool(named)


def test_a_column_of_currencies_counts_only_where_rows_may_be_chosen(heard):
    text = "Invoice,Amount,Currency\nA1,50,EUR\nA2,30,CHF\nA3,20,EUR\n"
    question = {"minimize": "count", "rule": "Amount = 70"}
    assert "'Currency' has EUR (line 2) and CHF (line 3)" in heard(text, **question)[1]
    assert heard(text, **question, rules=["exclude where Currency is not EUR"])[1] == ""


@pytest.mark.parametrize("cells", ["S M L", "Sales Ops Sales", "g1 g7 g8"])
def test_other_short_words_are_no_units(heard, cells):
    rows = (f"{name},5,2,{cell}\n" for name, cell in zip("abc", cells.split(), strict=True))
    assert heard("Item,Value,Weight,Kind\n" + "".join(rows), capacity=3)[1] == ""


@pytest.mark.parametrize(
    "rule", ["include where Mandatory is Yes", "include Privacy", "Backups requires Privacy"]
)
def test_a_rule_stops_at_a_row_that_was_left_out(heard, rule):
    text = (FILES / "mandatory-without-numbers.csv").read_text()
    instance, said = heard(text, capacity=8, rule=rule)
    assert instance is None
    assert "'Privacy' (line 3)" in said
    assert heard(text, capacity=8, rule=rule, empty="zero")[0].profits == (10, 0, 6)


@pytest.mark.parametrize(
    ("cells", "amounts", "signs"),
    [
        ("900.00 CR|410.00 DR", (900, -410), "CR count as positive, and DR as negative"),
        ("19.75Cr|5.00", (-19.75, 5), "without a mark count as positive, and CR as negative"),
        ("19.75 Dr|5.00", (-19.75, 5), "without a mark count as positive, and DR as negative"),
    ],
)
def test_credit_and_debit_marks_say_which_sign_they_got(heard, cells, amounts, signs):
    text = "Memo,Amount\nWages,{}\nRent,{}\n".format(*cells.split("|"))
    instance, said = heard(text, maximize="Amount", rule="count <= 1")
    assert instance.profits == amounts
    assert signs in said


@pytest.mark.parametrize("rule", ["Amount <== 3", "Amount =", "(Amount = 3", "count where <= 3"])
def test_a_rule_that_does_not_parse_is_the_cause(heard, rule):
    instance, said = heard((FILES / "one-client.csv").read_text(), minimize="count", rule=rule)
    assert instance is None
    assert said.startswith(f"in the rule {rule!r}, at ")


@pytest.mark.parametrize("file", ["one-client", "debit-and-credit-marks", "sign-in-its-own-column"])
def test_no_row_of_data_is_taken_for_the_header(heard, file):
    text = (FILES / f"{file}.csv").read_text()
    titles = ", ".join(map(repr, text.partition("\n")[0].split(",")))
    assert f"none of the columns {titles} is" in heard(text, capacity=5)[1]


def test_a_floats_noise_is_named_where_it_spoils_a_sum():
    def solve(first):
        table = {"Amount": [first, 0.4, 2.5]}
        return ksa.solve(ksa.load(table, minimize="count", rule="Amount = 0.7"))

    with pytest.raises(ksa.Infeasible, match=r"0\.30000000000000004 looks like 0\.3"):
        solve(0.1 + 0.2)
    with pytest.raises(ksa.Infeasible) as caught:
        solve(0.31)
    assert "noise" not in str(caught.value)


@pytest.mark.parametrize(
    ("content", "options", "argument"),
    [
        ("Value,Cost\n1,2\n", {}, "capacity="),
        ("Value,Cost,Cost\n1,2,3\n", {"capacity": 1}, "weight_column="),
        ("Item,Value,Cost\na,1,2\nb,1,3\nTotal,2,5\n", {"capacity": 1}, "totals='skip'"),
        ("a,1,2\nb,1,3\n", {"capacity": 1}, "header=False"),
        ("Item,Value,Cost\na,,2\nb,1,3\n", {"capacity": 1}, "empty='zero'"),
    ],
)
def test_in_python_a_message_names_the_argument(tmp_path, command, content, options, argument):
    (path := tmp_path / "file").write_text(content)
    with pytest.raises(ksa.InputError) as caught:
        ksa.load(path, **options)
    message = str(caught.value).replace(str(path), "")
    assert argument in message
    assert "--" not in message
    assert argument not in command("solve", path, *["--capacity", 1] * bool(options)).error()


@pytest.mark.parametrize("label", ["Opening balance", "Balance b/f", "Saldovortrag"])
def test_a_balance_is_no_transaction(heard, label):
    text = f"Ref,Text,Amount\nT1,{label},500\nT2,New Balance,250\nT3,Rent,-400\n"
    assert "line 2: read as an item, though" in heard(text, closest="Amount = 500")[1]
    assert heard(text, closest="Amount = 500", totals="skip")[0].profits == (250, -400)


def test_a_ticket_with_a_key_is_no_total(heard):
    rows = "Login,2,4", "Total is wrong in cart,18,2", "Search,3,3", "Budget,5,1"
    text = "Key,Summary,Value,Cost\n" + "".join(f"W-{n},{row}\n" for n, row in enumerate(rows))
    assert heard(text, capacity=7)[1] == ""


def test_a_last_credit_that_two_others_make_up_is_no_total(heard):
    text = "Payee,Credit\nAcme,250\nRent,0\nBolt,150\nCray,400\n"
    assert heard(text, closest="Credit = 400")[1] == ""


@pytest.mark.parametrize(
    ("title", "marks"),
    [
        ("Type", "Invoice|Credit note|Invoice"),
        ("Sign", "1|-1|1"),
        ("Sign", "|-|"),
        ("Dr/Cr", "|CR|"),
        ("Type", "Credit|Debit|Fee"),
        ("", "CR|DR|CR"),
    ],
)
def test_a_column_of_sides_is_named_with_a_cure_that_works(heard, title, marks):
    rows = "A,100,{}\nB,50,{}\nC,70,{}\n".format(*marks.split("|"))
    said = heard(f"Ref,Amount,{title}\n{rows}", closest="Amount = 150")[1]
    formula = re.search(r"write '(.*)'", said)[1]
    instance, said = heard(f"Ref,Amount,{title or 'Side'}\n{rows}", closest=f"{formula} = 150")
    assert (instance.profits, said) == ((100, -50, 70), "")


@pytest.mark.parametrize(
    "rules", [[], ["exclude where Unit is hours"], ["count distinct Unit = 1"]]
)
def test_a_limits_unit_is_held_against_the_rows_that_remain(heard, rules):
    text = "Task,Value,Estimate,Unit\nA,5,2,days\nB,4,6,hours\nC,3,4,hours\n"
    question = {"maximize": "Value", "rule": "Estimate <= 8 hours"}
    cure = "exclude where Unit is not hours"
    assert cure in heard(text, **question, rules=rules)[1]
    assert heard(text, **question, rules=[cure])[1] == ""


@pytest.mark.parametrize("goal", ["Paid = 125", "Base amount = 125"])
def test_a_column_of_currencies_is_only_about_its_own_amounts(heard, goal):
    text = (
        "Ref,Amount,Currency,Paid,Paid currency,Base amount\nA,99,EUR,85,GBP,85\nB,50,USD,40,GBP,40"
    )
    assert heard(text, closest=goal)[1] == ""


def test_one_cell_in_another_unit_than_its_title_is_the_one_named(heard):
    text = "Task,Value,Estimate (hours)\nA,5,2\nB,4,1 day\nC,3,4\n"
    said = heard(text, maximize="Value", rule="Estimate <= 5 hours")[1]
    assert re.fullmatch(r"\S+ line 3: 1 day is read as that many h.*", said)


@pytest.mark.parametrize(
    ("condition", "is_doubted"), [("Paid - Due > 9", True), ("Paid > Due", False)]
)
def test_dates_without_marks_are_not_subtracted_in_silence(heard, condition, is_doubted):
    text = "Invoice,Due,Paid,Amount\nI1,20310129,20310205,100\n"
    said = heard(text, maximize="Amount", rule=f"exclude where {condition}")[1]
    assert ("seems to hold dates" in said) == is_doubted


def workbook(fill):
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Client", "Invoice", "Amount"])
        sheet.write_column(1, 1, ["I1", "I2", "I3"])
        sheet.write_column(1, 2, [100, 60, 70])
        fill(book, sheet)
    return stream.getvalue()


def test_text_that_is_merged_over_rows_holds_for_each(read):
    data = workbook(lambda book, sheet: sheet.merge_range(1, 0, 2, 0, "Acme"))
    instance = read(data, maximize="Amount", rule="exclude where Client is Acme")
    assert instance.conditions["exclude"] == (0, 1)


@pytest.mark.parametrize(
    ("formats", "labels"),
    [
        (['0.00" Cr"', '0.00" Dr"'], "Cr and Dr"),
        (["[$\u20ac-407]0.00", '"$"#,##0'], "\u20ac and $"),
        (["[$$-409]0.00", '"$"#,##0'], None),
    ],
)
def test_formats_that_differ_within_a_column_are_named(heard, formats, labels):
    def fill(book, sheet):
        for row, code in enumerate(formats, start=1):
            sheet.write(row, 2, 40 + row, book.add_format({"num_format": code}))

    said = heard(workbook(fill), closest="Amount = 150")[1]
    assert f"shown in {labels}" in said if labels else not said
