"""A table in Python means what its own CSV means."""

import io
import random
import warnings

import numpy as np
import pytest

import ksa
from tests.conftest import need

pytestmark = pytest.mark.filterwarnings("ignore::ksa.KsaWarning")


@pytest.fixture
def pd():
    return need("pandas")


def random_frame(pd, generator):
    """Gives a table in one of many dtypes and shapes, and the options to read it with."""
    size, sometimes = generator.randint(3, 7), lambda: generator.random() < 0.3
    ids = generator.choice([range(1, size + 1), range(size), [f"K-{n}" for n in range(size)]])
    ids = generator.sample(ids, size)
    tenths = np.array([generator.randint(1, 9) / 10 for _ in ids])
    columns = {
        "id": ids,
        "Value": pd.array(generator.sample(range(11, 40), size), generator.choice(["Int64", int])),
        "Cost": pd.array(tenths, generator.choice(["float32", "float64", "Float32"])),
        "Needs": [generator.choice(ids[:n]) if n and sometimes() else None for n in range(size)],
        "Urgent": [n == 0 or sometimes() for n in range(size)],
        "Due": pd.to_datetime([f"2031-01-{generator.randint(10, 20)}" for _ in ids]),
        "Team": pd.Categorical(generator.choices(["Ops", "Sales"], k=size)),
    }
    if sometimes():
        columns["Summary"] = [f"Task {chr(65 + n)}" for n in range(size)]
    frame = pd.DataFrame(columns)
    rules = [
        f"exclude {generator.choice(ids)}",
        "count where Urgent is true <= 1",
        "exclude where Due > 2031-01-17",
        "count per Team <= 2",
    ]
    options = {"capacity": generator.randint(3, 20) / 10, "rules": generator.sample(rules, 2)}
    if sometimes():
        options["requires_column"] = "Needs"
    if sometimes():
        options["name_column"] = "id"
    if sometimes():
        frame.loc[generator.randrange(size), "Cost"] = None
        options["empty"] = generator.choice(["skip", "zero", None])
    return (frame.set_index("id") if sometimes() else frame), options


def meaning(source, options):
    try:
        instance = ksa.load(source, **options)
        return instance.names, instance.weights, [one.profit for one in ksa.solve_top(instance, 4)]
    except ksa.InputError as error:
        return type(error)


@pytest.mark.parametrize("seed", range(3))
def test_a_dataframe_means_what_its_csv_means(pd, seed):
    generator, answered = random.Random(seed), 0
    for _ in range(40):
        frame, options = random_frame(pd, generator)
        text = frame.to_csv(index=frame.index.name is not None)
        expected = meaning(io.BytesIO(text.encode()), options)
        assert meaning(frame, options) == expected, (text, options)
        flat = frame.reset_index() if frame.index.name else frame
        assert meaning(dict(flat.items()), options) == expected, (text, options)
        answered += isinstance(expected, tuple)
    assert answered > 20


def test_ids_from_one_are_ids_to_load(pd):
    frame = pd.DataFrame({"id": [1, 2, 3], "Value": [1, 5, 9], "Cost": [3, 2, 2]})
    frame["Needs"] = None, None, 1
    assert ksa.solve(ksa.load(frame, capacity=5, requires_column="Needs")).names == ("1", "3")


@pytest.mark.parametrize(
    ("options", "excluded", "is_doubted"),
    [({}, 1, True), ({"name_column": "id"}, 0, False), ({"name_column": "none"}, 1, False)],
)
def test_an_instance_keeps_positions_but_warns_where_an_id_differs(options, excluded, is_doubted):
    columns = {"id": [1, 2, 3], "Value": [1, 5, 9]}
    instance = ksa.Instance(columns=columns, maximize="Value", rules=["exclude 1"], **options)
    assert instance.conditions["exclude"] == (excluded,)
    assert any("which is id 2 and not id 1" in doubt for doubt in instance.doubts) == is_doubted


def test_ids_that_equal_the_positions_draw_no_doubt():
    columns = {"id": [0, 1, 2], "Value": [1, 5, 9]}
    assert ksa.Instance(columns=columns, maximize="Value", rules=["exclude 1"]).doubts == ()


def test_a_float32_is_the_number_that_it_prints(pd):
    frame = pd.DataFrame({"Value": [1, 1], "Weight": np.float32([0.1, 0.2])})
    for instance in (
        ksa.load(frame, capacity=0.3),
        ksa.Instance(frame.Value, frame.Weight, 0.3),
        ksa.Instance(columns=frame, maximize="Value", rules=["Weight <= 0.3"]),
    ):
        assert ksa.solve(instance).profit == 2


def test_two_columns_of_one_title_are_not_taken_for_one(pd):
    frame = pd.DataFrame([[1, 2, 3], [4, 5, 6]], columns=["Value", "Cost", "Cost"])
    with pytest.raises(ksa.InputError, match="two columns are called 'Cost'"):
        ksa.Instance(columns=frame, maximize="Value", rules=["Cost <= 5"])
    assert ksa.load(frame, capacity=5, weight_column=2).weights == (2, 5)


def test_a_text_index_names_the_items(pd):
    frame = pd.DataFrame({"Value": [1, 5, 9]}, index=["Van", "Bike", "Cart"])
    question = {"maximize": "Value", "rules": ["count <= 1", "exclude Cart"]}
    for table in frame, frame.to_dict():
        assert ksa.solve(ksa.Instance(columns=table, **question)).names == ("Bike",)
        assert ksa.solve(ksa.load(table, **question)).names == ("Bike",)


def test_positions_still_fit_iloc_after_a_row_is_left_out(pd):
    rows = [("Indoors", None, None), ("Lamp", 5, 2), ("Outdoors", None, None), ("Shed", 7, 2)]
    frame = pd.DataFrame(rows, columns=["Item", "Value", "Cost"])
    result = ksa.solve(ksa.load(frame, capacity=9, rule="count <= 4"))
    assert frame.iloc[list(result.items)].Item.tolist() == ["Lamp", "Shed"]


def test_an_open_file_is_read_by_its_content(pd):
    need("openpyxl")
    pd.DataFrame({"Value": [3, 4], "Cost": [1, 2]}).to_excel(book := io.BytesIO(), index=False)
    book.seek(0)
    for stream in book, io.BytesIO(b"Value;Cost\n3;1\n4;2"), io.StringIO("2 9\n3 1\n4 2"):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            assert ksa.load(stream, capacity=9).profits == (3, 4)


def test_an_option_for_files_is_refused_for_a_table():
    with pytest.raises(ksa.InputError, match="sheet is for files"):
        ksa.load({"Value": [1], "Cost": [1]}, capacity=1, sheet="Plan")


def test_a_column_that_repeats_does_not_name_an_instances_items():
    columns = {"Value": [1, 5, 9], "Team": ["Ops", "Sales", "Ops"]}
    assert ksa.Instance(columns=columns, maximize="Value", rules=["count <= 1"]).names is None


def test_series_whose_indexes_have_other_orders_are_doubted(pd):
    value, cost = pd.Series([9, 1, 5]).sort_values(), pd.Series([1, 5, 5])
    for instance in (
        ksa.load({"value": value, "cost": cost}, capacity=1),
        ksa.Instance(value, cost, 1),
    ):
        assert "their index has another order" in instance.doubts[0]
