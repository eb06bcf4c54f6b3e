import json

import pytest

import ksa

ONE = "3 2 22\n6 10 12\n1 2 3\n4 5 6\n5 11\n"


def shape(instance):
    return instance.profits, [(one.coefficients, one.limit) for one in instance.constraints]


EXPECTED = (6, 10, 12), [((1, 2, 3), 5), ((4, 5, 6), 11)]
ITEMS = [{"value": p, "weight": [a, b]} for p, a, b in ((6, 1, 4), (10, 2, 5), (12, 3, 6))]


@pytest.mark.parametrize(
    "content",
    [
        ONE,
        f" 1\n\n{ONE}",
        ONE.replace("\n", " "),
        ONE.replace(" ", "\n"),
        f"# a comment\n{ONE}".replace("\n", "\t\r\n"),
        '{"values": [6, 10, 12], "weights": [[1, 2, 3], [4, 5, 6]], "capacities": [5, 11]}',
        json.dumps({"capacity": [5, 11], "items": ITEMS}),
    ],
)
def test_several_rows_are_told_by_their_content(heard, content):
    instance, said = heard(content)
    assert (said, shape(instance)) == ("", EXPECTED)


def test_a_count_gives_many_instances(tmp_path):
    (path := tmp_path / "set.txt").write_text(f"2\n{ONE}{ONE}")
    assert [(one.name, shape(one)) for one in ksa.load_all(path)] == [
        ("set#1", EXPECTED),
        ("set#2", EXPECTED),
    ]


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("4 2 0\n6 10 12 1\n1 2 3 4\n4 5 6\n5 11\n", {}, "do not make OR-Library's"),
        (ONE.replace("4 5", "4 x"), {}, "line 4: 'x'"),
        (ONE, {"capacity": "7"}, "has 2 capacities"),
        ('{"values": [1, 2], "weights": [[1, 2], [3]], "capacity": [4, 5]}', {}, "1 and 2 numbers"),
        ('{"values": [1], "weights": [[1], [3]], "capacity": 4}', {}, "2 row(s) of weights for 1"),
        ('{"values": [1], "weights": [1], "capacity": [4, 5]}', {}, "1 row(s) of weights for 2"),
    ],
)
def test_rows_that_do_not_match_are_refused(heard, content, options, cause):
    instance, said = heard(content, **options)
    assert instance is None
    assert cause in said


def test_the_generator_follows_chu_and_beasleys_recipe(command, read):
    words = "generate", "chu-beasley", "-n", 200, "--constraints", 4, "--tightness", 0.25, "--seed"
    instance = read(command(*words, 1).out)
    rows = [one.coefficients for one in instance.constraints]
    assert [one.limit for one in instance.constraints] == [sum(row) // 4 for row in rows]
    extras = [
        profit - sum(item) // 4 for profit, *item in zip(instance.profits, *rows, strict=True)
    ]
    assert 0 <= min(extras) < 20 < 480 < max(extras) <= 500
    assert command(*words, 1).out == command(*words, 1).out != command(*words, 2).out
