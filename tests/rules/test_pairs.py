"""What two items add together: as a rule, a file or an array."""

import io
from decimal import Decimal

import numpy as np
import pytest

import ksa
from ksa.bench.jobs import instance_hash
from tests.conftest import need

NAMES = ["Panels", "Battery", "Tea with milk", "Van"]
ITEMS = "Item,Cost,Value\nPanels,4,10\nBattery,3,2\nTea with milk,3,9\nVan,4,11\n"
PAIRS = ((0, 1, 40), (2, 3, Decimal("-2.5")))
UPPER = np.array([[0, 40, 0, 0], [0, 0, 0, 0], [0, 0, 0, -2.5], [0, 0, 0, 0]])


def instance(**options):
    return ksa.Instance([10, 2, 9, 11], [4, 3, 3, 4], 7, names=NAMES, **options)


@pytest.mark.parametrize(
    "options",
    [
        {"pairs": [(1, 0, 40), (2, 3, -2.5)]},
        {"pairs": [("battery", "Panels", 40), (0, 1, 40), ("Van", 2, "-2.5"), (0, 3, 0)]},
        {"pairs": {(0, 1): 40, (2, 3): -2.5}},
        {"pairs": UPPER},
        {"pairs": UPPER.T},
        {"pairs": (UPPER + UPPER.T).tolist()},
        {"pairs": UPPER + np.diag([10, 2, 9, 11])},
        {"rules": ["Panels with Battery adds 40", "Tea with milk with Van adds -2.5"]},
        {"rules": ['Van WITH "Tea with milk" adds -2.5'], "pairs": [(0, 1, 40)]},
    ],
)
def test_each_form_gives_one_model(options):
    found = instance(**options)
    assert (found.pairs, instance_hash(found)) == (PAIRS, instance_hash(instance(pairs=PAIRS)))
    result = ksa.solve(found)
    assert (result.profit, result.pair_profit, result.status) == (52, 40, "optimal")


def test_pandas_tables():
    frame = need("pandas").DataFrame
    square = frame(UPPER, NAMES, NAMES).iloc[[2, 0, 3, 1], [2, 0, 3, 1]]
    assert instance(pairs=square).pairs == instance(pairs=frame(PAIRS)).pairs == PAIRS


def test_a_hash_changes_only_with_pairs():
    hashes = [
        instance_hash(instance(pairs=pairs)) for pairs in (None, [], [(0, 1, 0)], [(0, 1, 1)])
    ]
    assert len(set(hashes[:3])) == 1
    assert hashes[3] != hashes[0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"pairs": [(0, 1, 4), (1, 0, 5)]}, "'Panels' and 'Battery' adds both 4 and 5"),
        ({"pairs": [(1, 1, 4)]}, "paired with itself"),
        ({"pairs": [(0, 4, 1)]}, "a position below 4"),
        ({"pairs": [(0, 1)]}, "do not fit 4 items"),
        ({"pairs": [0, 1, 2]}, "a flat list"),
        ({"pairs": [(0, 1, float("nan"))]}, "not a finite number"),
        ({"pairs": "pairs.csv"}, "ksa.load"),
        ({"pairs": UPPER + 2 * UPPER.T}, "not the other way round"),
        ({"pairs": UPPER + np.eye(4)}, "the diagonal has 1"),
        ({"rules": ["Panels with Batery adds 4"]}, "did you mean 'Battery'"),
        ({"rules": ["Panels adds 4"]}, "needs two items"),
        ({"rules": ["Panels with Van adds 4 each"]}, "'each' would be lost"),
    ],
)
def test_what_could_be_misread_is_refused(options, cause):
    with pytest.raises(ksa.InputError, match=cause):
        instance(**options)


def test_three_pairs_of_three_items():
    def pairs(given):
        return ksa.Instance([1, 1, 1], pairs=given).pairs

    expected = ((0, 1, 5), (0, 2, 6), (1, 2, 7))
    assert pairs(expected) == pairs(np.array(expected)) == expected
    assert pairs([[0, 5, 6], [5, 0, 7], [6, 7, 0]]) == expected
    with pytest.raises(ksa.InputError, match="three pairs or a square array"):
        pairs([[0, 1, 2], [1, 0, 1], [2, 1, 0]])


FILES = [
    "Panels,Battery,40\nVan,Tea with milk,-2.5\n",
    "Synergies\n\nFirst;Second;Bonus\nPanels;Battery;40\nVan;Tea with milk;-2,5\n",
    "Bonus,A,B,Why\n40,Panels,Battery,stores it\n(2.5),Van,Tea with milk,spills\n",
    ",Panels,Battery,Tea with milk,Van\nPanels,-,40,,\nBattery,,-,,\nTea with milk,,,-,-2.5\n",
    "x\tVan\tBattery\tPanels\tTea with milk\nPanels\t0\t40\t0\t0\nBattery\t0\t0\t40\t0\n"
    "Van\t0\t0\t0\t-2.5\nTea with milk\t-2.5\t0\t0\t0\n",
]


@pytest.fixture
def solve_with(command, tmp_path):
    def run(content, *words):
        (tmp_path / "items.csv").write_text(ITEMS)
        (tmp_path / "pairs").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        return command("solve", tmp_path / "items.csv", "--pairs", tmp_path / "pairs", *words)

    return run


@pytest.mark.parametrize("content", FILES)
def test_files(solve_with, content):
    ran = solve_with(content, "--capacity", 14, "--json")
    assert (ran.records[0]["profit"], ran.err) == (Decimal("69.5"), "")


def test_a_workbook_and_what_is_shown(solve_with):
    book = need("openpyxl").Workbook()
    book.active.append(["Panels", "Battery", 40])
    book.save(stream := io.BytesIO())
    assert "Panels with Battery adds 40" in solve_with(stream.getvalue(), "--capacity", 7).out


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Panels,Battery,40\nVann,Panels,3\n", "line 2: there is no item 'Vann'"),
        ("Pannels,Batery,40\nVan,Panels,3\n", "line 1: there is no item 'Pannels'"),
        ("Panels,Battery,40\nVan,Panels,\n", "line 2: an empty cell"),
        ("Panels,Battery,40,3\n", "has 4 columns"),
        (",Panels,Van\nPanels,,3\nVan,4,\n", "not the other way round"),
        ("A,B,Bonus\n", "holds no pair"),
    ],
)
def test_a_bad_file_is_refused(solve_with, content, cause):
    assert cause in solve_with(content, "--capacity", 7).error()


def test_pairs_do_not_stand_in_for_a_capacity(solve_with):
    assert "--capacity" in solve_with(FILES[0]).error()


def test_an_amount_is_in_the_unit_of_its_column(tmp_path):
    (path := tmp_path / "in.csv").write_text("Item,Cost,Value ($M)\nA,1,3\nB,1,4\n")
    (pairs := tmp_path / "pairs.csv").write_text("A,B,$2M\n")
    for options in {"pairs": pairs}, {"rules": ["A with B adds $2M"]}:
        assert ksa.load(path, capacity=2, **options).pairs == ((0, 1, 2),)


def test_a_rule_on_the_objective_says_that_it_leaves_them_out():
    with pytest.warns(ksa.KsaWarning, match="without what pairs add"):
        instance(pairs=PAIRS, rules=["profit >= 12"])
