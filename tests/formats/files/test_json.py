import json

import pytest

import ksa
from tests.conftest import need
from tests.reading.works import ITEMS, NAMES, PROFITS, WEIGHTS, is_whole

OBJECTS = [{"name": name, "weight": weight, "value": value} for name, weight, value in ITEMS]
BY_NAME = {name: {"weight": weight, "value": value} for name, weight, value in ITEMS}


@pytest.mark.parametrize("index", [None, "name"])
@pytest.mark.parametrize("orient", ["columns", "index", "split", "table", "records", "lines"])
def test_each_orientation_of_pandas_is_read(heard, orient, index):
    frame = need("pandas").DataFrame(OBJECTS)
    frame = frame.set_index(index) if index and orient not in ("records", "lines") else frame
    is_lines = orient == "lines"
    text = frame.to_json(orient="records" if is_lines else orient, lines=is_lines)
    instance, said = heard(text, capacity=9)
    assert (said, is_whole(instance), instance.names) == ("", True, NAMES)


def test_bare_rows_need_their_columns_numbered(heard):
    assert "--profit-column" in heard(json.dumps(ITEMS), capacity=9)[1]
    assert is_whole(heard(json.dumps(ITEMS), capacity=9, weight_column=2, profit_column=3)[0])


@pytest.mark.parametrize(
    "document",
    [
        {"values": PROFITS, "weights": [WEIGHTS], "capacities": [1000]},
        {"values": PROFITS, "weights": WEIGHTS, "max_weight": 1000, "n": 6},
        {"values": PROFITS, "weights": WEIGHTS, "W": 1000, "_max": 1, "description": "x"},
        {"projects": BY_NAME, "budget": "1k"},
        {**BY_NAME, "capacity": 1000},
        {"data": {"values": PROFITS, "weights": WEIGHTS, "bin_capacities": [1000]}},
        {"items": [["name", "cost", "value"], *ITEMS], "limit": 1000},
        {
            "values": dict(zip(NAMES, PROFITS, strict=True)),
            "weights": dict(zip(reversed(NAMES), reversed(WEIGHTS), strict=True)),
            "capacity": 1000,
        },
    ],
)
def test_other_usual_shapes_are_read(heard, document):
    instance, said = heard(json.dumps(document))
    assert (said, is_whole(instance), instance.capacity) == ("", True, 1000)


@pytest.mark.parametrize(
    "extra",
    [
        {"max_items": 6},
        {"budget": 50},
        {"conflicts": [["Boiler", "Garden"]]},
        {"rules": [{"max": 2}]},
        {"constraints": {"staff": 3}},
        {"unbounded": True},
    ],
)
@pytest.mark.parametrize("items", [{"items": OBJECTS}, {"items": BY_NAME}])
def test_an_unknown_key_is_announced(heard, items, extra):
    instance, said = heard(json.dumps({**extra, "capacity": 1000, **items}))
    assert is_whole(instance)
    assert f"unknown key {next(iter(extra))!r}" in said


def test_an_items_key_that_sounds_like_a_rule_is_announced(heard):
    items = [{**OBJECTS[0], "required": True, "colour": "red"}, *OBJECTS[1:]]
    assert heard(json.dumps(items), capacity=9)[1].split("key ")[1].startswith("'required';")


def test_a_list_of_names_beside_the_columns_is_announced(heard):
    document = {"values": PROFITS, "weights": WEIGHTS, "capacity": 9, "required": ["Boiler"]}
    assert "'required'" in heard(json.dumps(document))[1]


def test_lines_may_each_hold_an_instance(tmp_path):
    lines = [json.dumps({"items": OBJECTS, "capacity": capacity}) for capacity in (5, 6)]
    (path := tmp_path / "many.jsonl").write_text("\n".join(lines))
    assert [(one.name, one.capacity) for one in ksa.load_all(path)] == [
        ("many#1", 5),
        ("many#2", 6),
    ]
