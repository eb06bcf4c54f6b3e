from decimal import Decimal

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
