"""The examples in the README and in docs/ run as they are printed."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import ksa
from benchmarks import __main__ as make_bench
from ksa.bench.store import read_records
from ksa.reports.sheet import Sheet
from tests.conftest import need

ROOT = Path(__file__).parents[1]
FOLDERS = "docs/**/*.md", "benchmarks/*.md"
PAGES = [
    "README.md",
    *sorted(p.relative_to(ROOT).as_posix() for f in FOLDERS for p in ROOT.glob(f)),
]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text("utf-8"), re.M | re.S)


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch, no_gpu):
    shutil.copytree(ROOT / "docs", tmp_path / "docs", copy_function=shutil.copy)  # Wine lacks copy2
    monkeypatch.chdir(tmp_path)


def run_commands(lines, command):
    for line in filter(lambda line: line.startswith("ksa "), lines.splitlines()):
        words, _, output = line.partition(" > ")
        ran = command(*shlex.split(words, comments=True)[1:])
        assert ran.status == 0, ran.err
        if output:
            Path(output).write_text(ran.out)


def is_as_shown(printed, shown):
    """A line of only ... stands for any lines, and ... at a line's end for the rest of it."""
    pattern = ""
    for line in shown.splitlines():
        if line.strip() == "...":
            pattern += r"(?:.*\n)*?"
        else:
            pattern += re.escape(line.removesuffix(" ...")) + ".*" * line.endswith(" ...") + r"\n"
    return re.fullmatch(pattern + r"\n*", printed) is not None


def test_what_is_shown_must_be_there_in_its_order():
    assert is_as_shown("a 1\nb\nc\n", "a ...\n...\nc")
    assert not any(
        is_as_shown("a 1\nb\nc\n", shown) for shown in ("a 2\n...", "...\nc\nb", "a 1\nb")
    )


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/tutorials/decision.md",
        "docs/tutorials/benchmark.md",
        "docs/commands.md",
        "docs/questions.md",
        "docs/bins.md",
    ],
)
def test_the_commands_run_and_print_what_the_page_shows(page, command):
    if page.endswith("benchmark.md"):
        need("scipy")
        Path("mine.py").write_text(blocks(page, "python")[0])
    found = re.findall(
        r"^```(sh|console)\n(.*?)^```", (ROOT / page).read_text("utf-8"), re.M | re.S
    )
    assert found
    for language, text in found:
        if language == "sh":
            run_commands(text, command)
            continue
        prompt, _, shown = text.partition("\n")
        ran = command(*shlex.split(prompt)[2:])
        assert is_as_shown(ran.out, shown), ran.out
        assert "warning" not in ran.err


def test_the_readmes_excerpt_is_from_the_papers_tables():
    def rows(path):
        lines = (ROOT / path).read_text("utf-8").splitlines()
        return {"".join(line.split()) for line in lines if line.startswith("| KP")}

    assert set() < rows("README.md") <= rows("results/paper/tables.md")


def test_the_pages_checker_passes_a_true_certificate_and_no_other():
    example, checker = blocks("docs/bins.md", "python")
    exec(example + checker, names := {})
    numbers, text = ([51, 27, 26, 23], [6, 6, 6, 12], 100), names["result"].to_json()
    assert names["check"](text, *numbers) == (9, 9)
    with pytest.raises(AssertionError):
        names["check"](re.sub(r'"most": \d+', '"most": 1', text), *numbers)


def test_the_python_examples_run(capsys):
    (example,) = blocks("README.md", "python")
    exec(example, {})
    assert example.endswith(f"# {capsys.readouterr().out}")
    exec(blocks("docs/python.md", "python")[0], {})
    exec(blocks("docs/rules.md", "python")[0], {})
    exec(blocks("docs/questions.md", "python")[0], {})


def test_the_worked_rules_give_the_answers_beside_them(command):
    lines = "".join(blocks("docs/rules.md", "sh")).splitlines()
    for words, answers in zip(lines[::2], lines[1::2], strict=True):
        records = command(*shlex.split(words)[1:], "--json").records
        assert [str(record["profit"]) for record in records] == answers.split()[2:]


@pytest.mark.parametrize("page", PAGES)
def test_a_command_means_the_same_in_powershell_and_cmd(page):
    for line in re.findall(r"(?m)^(?:ksa|pip|dask) .*", "".join(blocks(page, "sh"))):
        assert not re.search(r"[$`%!\\]", line), line
        assert not re.search(r"[#',;&(){}@<^~]", re.sub(r'"[^"]*"', "", line)), line


def test_the_json_examples_load():
    for items, example in enumerate(blocks("docs/files.md", "json"), start=1):
        Path("example").write_text(example)
        assert len(ksa.load("example")) == items


def test_the_example_solver_runs(command):
    need("ortools")
    Path("mine.py").write_text(blocks("docs/bench.md", "python")[0])
    run_commands("".join(blocks("docs/bench.md", "sh")), command)
    mine = [record for record in read_records(Path("runs")) if record["method"] == "user"]
    assert [record["status"] for record in mine] == ["feasible"] * 12
    assert all(record["profit"] > 0 for record in mine)


def test_a_new_measurement_replaces_only_its_own_table(monkeypatch):
    monkeypatch.setattr(make_bench, "PAGE", page := Path("page.md"))
    rest = "<!-- end -->\nText\n<!-- b -->\nold\n<!-- end -->\n"
    page.write_text(f"<!-- a -->\n{rest}")
    for figure in "1x", "2x":
        make_bench.publish(Sheet("a", "a", ["Result"], [[figure]]))
    assert page.read_text("utf-8") == f"<!-- a -->\n| Result |\n|:---|\n| 2x |\n{rest}"


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", (ROOT / page).read_text("utf-8")):
        path = (ROOT / page).parent / target if target else ROOT / page
        if target.startswith("../ksa/"):  # which may be a wheel's
            path = Path(ksa.__file__).parent / target.removeprefix("../ksa/")
        assert path.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", path.read_text("utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", title).replace(" ", "-") for title in titles]
