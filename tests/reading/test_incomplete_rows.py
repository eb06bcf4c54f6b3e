import pytest

import ksa

POOL = "Name,Salary,Points,Games,Status\nA,5,9,30,fit\nB,{},{},{},out\nC,4,6,25,fit\nD,3,1,22,fit\n"


def best(instance):
    result = ksa.solve(instance)
    return result.profit, "".join(result.names)


@pytest.mark.parametrize("cells", [(1, "", 2), ("", "", 2), ("TBD", "-", 2), (1, "#N/A", 2)])
@pytest.mark.parametrize(
    "rule", ["exclude where Status is out", "exclude B", "exclude where Games < 20"]
)
def test_an_excluded_row_needs_no_numbers(heard, cells, rule):
    instance, said = heard(POOL.format(*cells), capacity=9, rules=[rule, "Points <= 99"])
    assert (best(instance), said, len(instance)) == ((15, "AC"), "", 4)


def test_an_excluded_row_meets_no_comparison_by_its_stand_in(heard):
    rules = ["exclude where Status is out", "include where Games < 23"]
    instance, said = heard(POOL.format(1, 99, ""), capacity=9, rules=rules)
    assert (best(instance), said) == ((10, "AD"), "")


@pytest.mark.parametrize("rules", [[], ["count <= 3"]])
@pytest.mark.parametrize(("empty", "answer"), [("zero", (22, "ABC")), ("skip", (15, "AC"))])
def test_empty_settles_any_other(heard, rules, empty, answer):
    content = POOL.format("", 7, 2)
    assert "line 3, column 2 (Salary): an empty cell" in heard(content, capacity=9, rules=rules)[1]
    instance, said = heard(content, capacity=9, rules=rules, empty=empty)
    assert (best(instance), said) == (answer, "")


def test_empty_leaves_text_headings_and_limits_alone(heard):
    assert "'TBD' is not" in heard(POOL.format("TBD", 7, 2), capacity=9, empty="skip")[1]
    instance, said = heard(
        POOL.format("", 7, 2) + "Reserves,,,,\nE,9,1,1,fit\n\nBudget,9,,,\n", empty="zero"
    )
    assert (best(instance), len(instance)) == ((22, "ABC"), 5)
    assert "line 6: left out" in said


def test_skip_looks_only_at_the_cells_that_a_rule_sums(heard):
    rules = ["Games where Status is fit <= 99"]
    assert best(heard(POOL.format(0, 7, ""), capacity=9, rules=rules, empty="skip")[0]) == (
        22,
        "ABC",
    )


def test_a_skipped_item_that_must_be_included_is_named(read):
    with pytest.raises(ksa.InputError, match=r"'B' \(line 3\) is meant.*--empty skip"):
        read(POOL.format(1, "", 2), capacity=9, rules=["include B"], empty="skip")


def test_the_output_keeps_the_cell_empty(command, tmp_path):
    (path := tmp_path / "pool.csv").write_text(POOL.format("", 7, 2))
    command("solve", path, "--capacity", 9, "--empty", "zero", "--output", tmp_path / "out.csv")
    assert "\nB,,7,2,out\n" in (tmp_path / "out.csv").read_text("utf-8")
