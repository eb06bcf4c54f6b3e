import re
import shlex
from html.parser import HTMLParser
from pathlib import Path

import pytest

from tests.conftest import need

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"
PORTFOLIO = EXAMPLES / "portfolio.csv", "--capacity=1000", "--rule=Staff <= 10"
MARKUP = "<img src=x onerror=alert(1)>"


class Report(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.elements, self.text = [], ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def count(self, tag, name=None):
        return sum(own == tag and traits.get("class") == name for own, traits in self.elements)

    def widths(self, tag):
        styles = (traits.get("style", "") for own, traits in self.elements if own == tag)
        return [float(style[6:-1]) for style in styles if style.startswith("width:")]


@pytest.fixture
def report(command, tmp_path):
    def write(*words):
        assert command(*words, "--output", tmp_path / "out.html").status == 0
        return Report(tmp_path / "out.html")

    return write


def test_a_report_has_the_question_the_answer_its_limits_and_its_chart(report, command):
    own = report("solve", *PORTFOLIO)
    (record,) = command("solve", *PORTFOLIO, "--json").records
    for words in "give the most Value?", "Staff <= 10", "Proven best", *record["names"]:
        assert words in own.text
    uses = [100 * use["used"] / use["limit"] for use in record["constraints"]]
    assert own.widths("i") == pytest.approx(uses)
    assert (own.count("circle", "marked"), own.count("circle")) == (
        len(record["items"]),
        12 - len(record["items"]),
    )


def test_its_command_writes_the_same_report_again(report, command):
    first = report("solve", *PORTFOLIO, '--rule=include "Van"')
    words = shlex.split(re.search(r"ksa (solve .*?\.html\S*)", first.text)[1].replace("\\", "/"))
    Path(words[-1]).unlink()
    assert command(*words).status == 0
    assert Report(Path(words[-1])).elements == first.elements


def test_an_unproven_answer_says_so_and_how_far_off_it_may_be(report, command, tmp_path):
    path = tmp_path / "hard.txt"
    command("generate", "chu-beasley", "--items=250", "--constraints=30", "--output", path)
    text = report("solve", path, "--time-limit=0.05").text
    assert "Not proven best" in text
    assert re.search(r"reached its time limit .* No choice can do better than \d+, which is", text)


def test_the_frontier_and_the_explanation_are_there_where_asked(report):
    assert "What each budget gives" not in report("solve", *PORTFOLIO).text
    frontier = report("frontier", *PORTFOLIO, "--vary=Cost")
    assert (frontier.count("line", "today"), frontier.count("tr", "marked")) == (1, 1)
    assert "Today's budget of 1000 gives Value 2180." in frontier.text
    assert "What each rule costs" in report("explain", *PORTFOLIO).text


def test_a_few_steps_claim_no_proof_for_todays_budget(report):
    text = report("frontier", *PORTFOLIO, "--vary=Cost", "--steps=3").text
    assert "another may be better" in text
    assert "Cost <= 1000" not in text


def test_each_bin_is_drawn_to_scale(report, tmp_path):
    (path := tmp_path / "cuts.csv").write_text("Part,Length,Qty\nPost,450,2\n")
    own = report("pack", path, "--bin=1000", "--kerf=10")
    assert own.widths("span") == [45, 45, 2, 8]
    assert "Each cut takes 10." in own.text
    assert report("split", path, "--into=2").widths("span") == [100]


@pytest.mark.parametrize(
    "words",
    [
        ["solve", "--capacity=9", "--top=2"],
        ["explain", "--capacity=9"],
        ["frontier", "--capacity=9"],
        ["pack", "--bin=9"],
        ["split", "--into=2"],
    ],
)
def test_markup_stays_text_and_nothing_is_fetched(report, tmp_path, words):
    text = f'Name,Weight,Value,{MARKUP}\n{MARKUP},4,5,<b>\n"""><script>",5,6,<b>\n'
    text += f"{MARKUP} heading,,,\n"
    (path := tmp_path / "&amp; onload=x.csv").write_text(text)
    per = "per bin " * (words[0] in ("pack", "split"))
    own = report(words[0], path, *words[1:], f'--rule=count {per}per "{MARKUP}" <= 2')
    assert MARKUP in own.text
    assert "&amp; onload=x" in own.text
    assert "Doubts about the file" in own.text
    assert not {tag for tag, _ in own.elements} & {"img", "script", "link", "a", "iframe"}
    assert not any(name.startswith(("on", "src", "href")) for _, t in own.elements for name in t)
    assert not re.search(r"url\(|@import", own.text)


def test_the_workbook_says_what_is_left_and_can_be_read_back(command, tmp_path):
    command("solve", *PORTFOLIO, "--output", path := tmp_path / "out.xlsx")
    book = need("openpyxl").load_workbook(path)
    header, _, cost, _ = book["Rules"].values
    assert (header[-1], cost[-1]) == ("Left", cost[3] - cost[1])
    assert "Value: 2180" in [row[0] for row in book["Answer"].values]
    again = command("solve", path, "--capacity=1000", "--json")
    assert (again.records[0]["profit"], again.err) == (2180, "")


def test_a_frontier_claims_no_proof_that_a_further_goal_would_break(report, tmp_path):
    (path := tmp_path / "tie.csv").write_text("Name,Value,Cost,Risk\nA,10,3,9\nB,10,5,1\n")
    text = report("frontier", path, "--capacity=5", "--then-minimize=Risk").text
    assert ("Cost <= 3" in text, "Cost <= 5" in text) == (True, False)
