from decimal import Decimal
from functools import partial

import numpy as np
import pytest

import ksa
from tests.conftest import need


def test_lists_arrays_and_pandas_columns_give_the_same_numbers():
    series = need("pandas").Series
    floats, expected = [0.1, 2.5, 1e-3], tuple(map(Decimal, ["0.1", "2.5", "0.001"]))
    columns = floats, expected, np.array(floats), np.float32(floats), iter(floats)
    for column in *columns, series(floats, index=[7, 3, 5]), series(floats, dtype="Float64"):
        assert ksa.Instance(column, [1, 2, 3], 1).profits == expected


def test_integers_of_any_width_are_kept():
    for column in np.uint64([2**64 - 1, 1]), np.int8([-128, 127]), [10**60, -1]:
        assert ksa.Instance(column, [1, 1], 1).profits == tuple(map(int, column))


def test_a_later_change_to_the_array_does_not_reach_the_instance():
    profits = np.array([1, 2])
    instance = ksa.Instance(profits, [1, 1], 1)
    profits[0] = 9
    assert ksa.solve(instance).profit == 2


@pytest.mark.parametrize(
    ("profits", "cause"),
    [
        ([1, float("nan")], r"profits\[1\]: 'nan'"),
        (np.array([np.inf, 1]), r"profits\[0\]: 'inf'"),
        ([1, None], r"profits\[1\]"),
        (np.ma.array([1, 2], mask=[0, 1]), r"profits\[1\]"),
        ([1], "1 profits but 2 weights"),
        (np.ones((2, 1)), "flat sequence"),
        ({1, 2}, "flat sequence"),
        ([1, Decimal("1e999999999")], "exponent"),
        ([1, 1 << 10**7], "100 digits"),
        (range(10**12), "limit of 10,000,000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_numbers_are_refused(profits, cause):
    with pytest.raises(ksa.InputError, match=cause):
        ksa.Instance(profits, [1, 2], 3)


@pytest.mark.parametrize(
    "idle",
    [
        {},
        {"unlimited": False},
        {"unlimited": np.False_},
        {"unlimited": 0, "maximize": None},
        {"rules": [], "knapsacks": ()},
        {"rules": "# none yet"},
        {"empty": "zero"},
        {"then_minimize": "weight"},
        {"rules": ["0 with 1 adds 3"]},
    ],
)
def test_an_option_that_limits_nothing_does_not_stand_in_for_a_capacity(idle):
    with pytest.raises(ksa.InputError, match="give a capacity"):
        ksa.Instance([3, 4], [1, 2], **idle)
    assert ksa.solve(ksa.Instance([3, 4], [1, 2], 2, **idle)).profit == 4


@pytest.mark.parametrize("value", ["no", "False", "", 2, [False]])
def test_a_flag_takes_only_true_or_false(value):
    with pytest.raises(ksa.InputError, match="unlimited cannot be"):
        ksa.Instance([3, 4], [1, 2], 2, unlimited=value)
    for flag in "unlimited", "header", "caps":
        with pytest.raises(ksa.InputError, match=f"{flag} cannot be"):
            ksa.load("KP1", **{flag: value})


def test_the_weights_come_back_whatever_limits_them():
    for options in {"knapsacks": [5, 4]}, {"knapsacks": [5, 4], "rules": ["count <= 1"]}:
        instance = ksa.Instance([3, 4], [1, 2.5], **options)
        assert (instance.weights, instance.capacity) == ((1, Decimal("2.5")), 9)
    assert ksa.Instance([3, 4], [1, 2], rules=["0 excludes 1"]).weights == (1, 2)
    assert ksa.load("KP3", knapsacks=[9, 9]).weights == ksa.load("KP3").weights


@pytest.mark.parametrize(
    "build", [partial(ksa.load, "KP3"), partial(ksa.Instance, [9, 11, 13, 15], [6, 5, 9, 7])]
)
def test_an_option_and_its_singular_add_up(build):
    for rules in ["exclude 3", "exclude 0"], "exclude 3\nexclude 0":
        instance = build(rules=rules, rule="exclude 2", knapsack=9, knapsacks=[7, 8])
        assert instance.conditions["exclude"] == (3, 0, 2)
        assert instance.knapsacks.capacities == (9, 7, 8)


@pytest.mark.filterwarnings("ignore::ksa.KsaWarning")
def test_an_instance_keeps_its_own_doubts_even_where_warnings_are_ignored(tmp_path):
    (tmp_path / "odd.csv").write_text("Item,Value,Cost,Team\na,1,2,x\nb,3,4,\nc,5,6,y\n")
    (tmp_path / "tidy.csv").write_text("Item,Value,Cost,Team\na,1,2,x\nb,3,4,x\nc,5,6,y\n")
    options = {"capacity": 7, "rules": ["count per Team <= 1"]}
    odd, tidy = ksa.load_all(tmp_path, **options)
    with pytest.warns(ksa.KsaWarning) as heard:
        ksa.load(tmp_path / "odd.csv", **options)
    assert (odd.doubts, tidy.doubts) == ((str(heard[0].message),), ())
    (doubt,) = ksa.Instance([1, 3], [2, 4], columns={"Team": ["x", None]}, **options).doubts
    assert "no Team" in doubt
    assert ksa.Instance([1], [1], 1).doubts == ()


def test_a_totals_row_in_a_pandas_table_is_doubted():
    rows = {"Item": ["a", "b", "c"], "Value": [5, 7, 8], "Cost": [2, 4, 7]}
    tidy, options = need("pandas").DataFrame(rows), {"maximize": "Value", "rules": ["Cost <= 20"]}
    labelled, summed, blank = (tidy.copy() for _ in range(3))
    labelled.loc[3], blank.loc[3] = ["Total", 0, 1], [None, 20, 13]
    summed.loc["Total"] = tidy.sum()
    for table in labelled, summed, blank, labelled.set_index("Item"), labelled.to_dict("list"):
        with pytest.warns(ksa.KsaWarning, match="position 3.* looks like a total"):
            assert len(ksa.Instance(columns=table, **options).doubts) == 1
    with pytest.warns(ksa.KsaWarning, match="'Total'"):
        ksa.Instance(summed["Value"], summed["Cost"], 9)
    assert ksa.Instance(columns=tidy, **options).doubts == ()
    assert ksa.Instance(columns=labelled, maximize="Value", rules=["exclude Total"]).doubts == ()
