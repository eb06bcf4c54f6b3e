import os

import pytest

import ksa

BLOCK = "{}\nn 3\nc 10\nz {}\ntime 0.00\n1,6,2,1\n2,10,4,1\n3,12,7,0\n-----\n\n"
LAYOUTS = {
    "plain": "3 10\n6 2\n10 4\n12 7\n",
    "kplib": "\n3\n10\n\n6 2\n10 4\n12 7\n",
    "jooken": "3\n0 6 2\n1 10 4\n2 12 7\n10\n",
    "pisinger": BLOCK.format("first", 18),
}


def numbers(instance):
    return instance.profits, instance.weights, instance.capacity


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", " \n\n"])
def test_each_layout_is_told_by_its_content(read, layout, encoding, line_end):
    content = LAYOUTS[layout].replace("\n", line_end).encode(encoding)
    for options in {}, {"format": layout}:
        assert numbers(read(content, **options)) == ((6, 10, 12), (2, 4, 7), 10)


def test_pisingers_layout_survives_a_spreadsheet(read):
    resaved = LAYOUTS["pisinger"].replace(",", ";").replace("\n", ";;;\n")
    assert numbers(read(resaved)) == numbers(read(LAYOUTS["pisinger"]))


def test_a_last_row_of_flags_is_no_item(read):
    assert len(read(LAYOUTS["plain"] + "1 0 1\n")) == 3


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_capacity_can_be_overridden(read, layout):
    assert read(LAYOUTS[layout], capacity=5).capacity == 5


def test_a_file_of_many_gives_each_or_the_named_one(tmp_path, command):
    path = tmp_path / "many.csv"
    path.write_text(BLOCK.format("first", 18) + BLOCK.format("second", 17))
    ran = command("solve", path, "--json")
    assert [(r["instance"], r["profit"]) for r in ran.records] == [("first", 18), ("second", 18)]
    assert "17 as the optimum of second" in ran.err
    assert ksa.load(path, name="second").name == "second"
    with pytest.raises(ksa.InputError, match="load_all"):
        ksa.load(path)
    assert "no instance is named" in command("solve", path, "--instance", "third").error()


def test_repeated_base_names_stay_distinct(tmp_path):
    for name in "a/x.txt", "b/x.txt", "hard/test.in", "easy/n00050/R01000/s000.kp":
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / name).write_text(LAYOUTS["plain"])
    names = {instance.name for instance in ksa.load_all(tmp_path)}
    assert names == {"a/x.txt", "b/x.txt", "hard", "easy/n00050/R01000/s000"}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("2 10\n6 2\n", "2 items declared and 1 found"),
        ("1 10\n6 2\n3 4\n", "1 items declared and 2 found"),
        ("2 10\n6 2\n3 nan\n", r"line 3, column 2 \(weight\)"),
        ("2 inf\n6 2\n3 4\n", "line 1, capacity"),
        ("2 10\n6 2\n3 4 5\n", "line 3: expected `profit weight`"),
        ("1 10\n1e999999999 2\n", "exponent"),
        (f"1 10\n{'9' * 5000} 2\n", "100 digits"),
        ("1000000000000 10\n6 2\n", "exceed the limit"),
        (b"\x1f\x8b\x08\x00\x00\x00\xff\xfe", "gzip file that is cut off"),
    ],
    ids=lambda value: repr(value[:20]),
)
def test_a_damaged_file_is_refused_with_its_place(read, content, cause):
    with pytest.raises(ksa.InputError, match=cause):
        read(content)


def test_a_huge_file_is_refused_unread(tmp_path):
    (path := tmp_path / "huge").touch()
    os.truncate(path, 10**10)
    with pytest.raises(ksa.InputError, match="500 MB"):
        ksa.load(path)


@pytest.mark.parametrize(
    ("comment", "weights", "problem"),
    [
        ("# weight profit", (3, 5), "read before the profit"),
        ("# w, v", (3, 5), "read before the profit"),
        ("# each line: cost then value", (3, 5), "read before the profit"),
        ("# items (weight, value)", (3, 5), "read before the profit"),
        ("# weights are in kg, and values in EUR", (4, 6), "names the weight first"),
        ("# profit weight", (4, 6), ""),
        ("# weight = profit + 1", (4, 6), ""),
        ("# n and max weight, then value and weight", (4, 6), ""),
    ],
)
@pytest.mark.parametrize(
    "layout", ["{}\n2 9\n3 4\n5 6", "2\n9\n{}\n3 4\n5 6", "2\n{}\n1 3 4\n2 5 6\n9"]
)
def test_a_comment_on_the_order_of_the_columns_is_heeded(heard, layout, comment, weights, problem):
    instance, said = heard(layout.format(comment))
    assert instance.weights == weights
    assert problem in said if problem else not said


def test_another_capacity_is_quiet_where_the_first_row_is_no_item(heard, command):
    assert heard("3 50\n60 10\n100 20\n120 30\n", capacity=30)[1] == ""
    assert heard("# n capacity\n3 9\n4 5\n2 8\n3 7\n", capacity=30)[1] == ""
    assert "--no-header" in heard("3 9\n4 5\n2 8\n3 7\n", capacity=30)[1]
    assert command("solve", "KP3", "--capacity", 9).err == ""


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ("/* bag */\nmax: 6a + 10b;\nc1: a + 2b <= 5;\nbin a, b;\n", "LP format"),
        ("var 0..1: a;\nconstraint a <= 1;\nsolve maximize a;\n", "MiniZinc model"),
        ("n = 2;\nweight = [1,\n 2];\nvalue = [3, 4];\n", "data file of MiniZinc"),
        ("param capacity := 5;\nparam: weight value :=\na 1 6\nb 2 10;\n", "AMPL"),
    ],
)
@pytest.mark.parametrize("options", [{}, {"capacity": 5}])
def test_a_solvers_model_is_refused_by_name(heard, content, kind, options):
    assert kind in heard(content, **options)[1]
