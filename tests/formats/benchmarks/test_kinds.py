"""The further kinds of knapsack, as their authors saved them."""

import csv
import re
from decimal import Decimal

import pytest

import ksa
from ksa.bench.jobs import instance_hash

CONFLICTS = "".join(
    f" {a} {b} \n" for a in range(1, 9) for b in range(a + 1, 9) if (a, b) != (2, 7)
)
DEMANDS = "4 2 \n3 4 5 6\n1 1 1 1\n9 2\n1 0 0 0\n0 1 1 0\n1 1\n" + "5 1 -2 9\n" * 6
# Each with its optimum, worked out from the layout's description.
FILES = {
    "quadratic": (
        "r_4_1\n4\n1 2 3 4\n 0 10 0\n 1 0\n 2\n\n0\n5\n2 3 3 4\n\nComments\n\nSeed : 7\n",
        [14],
    ),
    "quadratic, with a solution": (
        "4_1\n4\n1 2 3 4\n0 10 0\n1 0\n2\n14.0\n0\n5\n2 3 3 4\n1 0 1 0\n",
        [14],
    ),
    "conflicts": (f" 8 27 9 \n\n1 5 7 1 1 1 4 1\n\n1 4 1 1 1 1 5 1\n\n{CONFLICTS}", [9]),
    "conflicts, in AMPL": (
        "param n := 3;\nparam c := 9\nparam : V : p w :=\n 0\t5\t4\n 1\t7\t1\n 2\t4\t5\n;\n\n"
        "set E :=\n 0\t1\n 1\t2\n;\n",
        [9],
    ),
    "multiple-choice": (
        "\n 2 2 2\n 5 6\n 1\n 1.50 1 1\n 9.00 4 4\n 2\n 2.00 1 2\n 8.25 3 3\n"
        " Solutions by  HEU\n 1 0 11.00\n Upper bound\n 12.5",
        [11],
    ),
    "set-union": (
        "\n\nm=3    n=2     knapsack size=5 \n\nThe profit of 3 items\n4 3 9\n\n"
        "The weight of 2 elements:\n5 2\n\nRelation matix\n1 0\n1 0\n1 1\n",
        [7],
    ),
    "demands": (f"1\n{DEMANDS}", [14, 14, 6] * 2),
    "knapsacks": ("2\n3\n5\n4\n5\t1\n4\t7\n6\t9\n", [8]),
    "assignment": (" 2 5 \n 1 2 3 9 9\n 9 8 5 1 1\n 4 4 4 4 4\n 1 1 1 1 1\n 7 9 \n", [16]),
}


def load(tmp_path, content, **options):
    (path := tmp_path / "file").write_bytes(
        content if isinstance(content, bytes) else content.encode()
    )
    return ksa.load_all(path, **options)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", FILES)
def test_each_is_read_by_its_content_however_it_was_saved(tmp_path, kind):
    text, optima = FILES[kind]
    instances = load(tmp_path, text)
    assert [ksa.solve(instance).profit for instance in instances] == optima
    others = [text.replace("\n", end) for end in ("\r\n", "\r", " \n\n")]
    others += [
        text.replace(" ", "\t "),
        text.encode("utf-16"),
        text.encode("utf-8-sig"),
        text.strip(),
    ]
    others += [f"# a remark\n{text}"]
    hashes = list(map(instance_hash, instances))
    for other in others:
        assert list(map(instance_hash, load(tmp_path, other))) == hashes
    one_line = load(tmp_path, " ".join(text.split()), format=kind.split(",")[0])
    assert list(map(instance_hash, one_line)) == hashes


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", FILES)
def test_no_part_of_a_file_passes_for_another_instance(tmp_path, kind):
    text = FILES[kind][0]
    whole, messages = list(map(instance_hash, load(tmp_path, text))), []
    for word in list(re.finditer(r"\S+", text))[2:-1]:
        try:
            assert list(map(instance_hash, load(tmp_path, text[: word.end()]))) == whole
        except (ksa.InputError, ksa.KsaWarning) as error:
            messages.append(str(error))
    assert sum("cut short" in message for message in messages) > len(messages) / 3


@pytest.mark.parametrize("kind", ["conflicts", "multiple-choice", "set-union", "demands"])
def test_a_stray_word_is_placed(tmp_path, kind):
    with pytest.raises(ksa.InputError, match=r"line \d+: '1x' is not"):
        load(
            tmp_path,
            re.sub(r"(?m)(?<=[15]) [124](?= |$)", " 1x", FILES[kind][0], count=1),
            format=kind,
        )


def test_numbers_that_make_two_layouts(tmp_path):
    text = "2 2 9\n5 7\n1 2\n1 2\n2 1\n"
    with pytest.warns(ksa.KsaWarning, match="read as orlib, but could be conflicts"):
        assert len(load(tmp_path, text)[0].constraints) == 2
    assert ksa.solve(load(tmp_path, text, format="conflicts")[0]).profit == 7


def test_options_and_rules_apply(tmp_path):
    def profit(kind, **options):
        return ksa.solve(load(tmp_path, FILES[kind][0], **options)[0]).profit

    assert profit("quadratic", capacity=8) == 17
    assert profit("quadratic", rules=["exclude 2", "0 with 1 adds 1.5"]) == Decimal("4.5")
    assert profit("quadratic", maximize="count") == 2
    assert profit("knapsacks", capacity=8) == 7
    assert profit("knapsacks", knapsacks=[6, 4]) == 16
    assert profit("knapsacks", rules=["weight <= 5", "include 0"]) == 1


def test_the_public_files_hold_their_proven_optima(data):
    with (data / "family.csv").open() as stream:
        rows = {row["file"]: row for row in csv.DictReader(stream)}
    for file in (
        "quadratic/jeu_100_25_1.txt",
        "conflicts/C3/BPPC_2_0_1.txt_0.5",
        "multiple-choice/I05",
        "set-union/sukp_85_100_0.10_0.75.txt",
        "demands/mdmkp_ct1.txt",
        "knapsacks/SMALL/probT1_0U_R50_T002_M010_N0020_seed01.txt",
    ):
        instance = ksa.load_all(data / file)[int(rows[file]["position"])]
        result = ksa.anneal(instance, "tempering", "cpu", moves=2_000_000)
        best = Decimal(rows[file]["best_known"])
        assert best * Decimal("0.99") < result.profit <= best <= result.bound, file
