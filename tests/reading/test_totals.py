import random

import pytest

import ksa

HEADER = "Item,Cost,Value\n"


@pytest.mark.parametrize(
    ("rows", "lines"),
    [
        ("A,1,2 B,2,3 Hall_Total,3,5 C,5,9 D,7,8 Yard_Total,12,17 Grand_Total,15,22", "4, 7, 8"),
        ("A,1,2 B,2,3 Total_hall,3,5 C,5,9 D,7,8 Total_yard,12,1 Total_2027,15,0", "4, 7, 8"),
        ("Total_kitchen,30,50 A,10,20 B,20,30 Total_garden,12,17 C,5,9 D,7,8", "2, 5"),
        ("A,10,20 B,20,30 ,30,50 C,5,9 D,7,8 ,12,17 ,42,67", "4, 7, 8"),
        ("A,1,2 B,2,3 Subtotal_-_kitchen,, C,5,9 Zwischensumme,5,9 D,7,8 Average,x,y", "4, 6, 8"),
        ("A,10.33,20 B,20.33,30 C,5.33,9 D,1.33,1 ,37.33,60", "6"),
        ("All_projects,42,67 A,10,20 B,20,30 C,5,9 D,7,8", "2"),
    ],
)  # fmt: skip
def test_totals_are_never_taken_for_items(read, rows, lines):
    content = HEADER + rows.replace(" ", "\n").replace("_", " ")
    with pytest.raises(ksa.InputError, match=f" {lines}: this looks like a totals row"):
        read(content, capacity=9)
    with pytest.warns(ksa.KsaWarning, match=f" {lines}: skipped"):
        assert read(content, capacity=9, totals="skip").names == tuple("ABCD")


def test_a_total_over_copies_needs_no_quantity(read):
    content = "Item,Cost,Value,Qty\nA,1,2,3\nB,4,5,2\n,11,16,\n"
    with pytest.warns(ksa.KsaWarning, match="line 4: skipped"):
        assert read(content, capacity=9, totals="skip").quantities == (3, 2)
    with pytest.raises(ksa.InputError, match=r"line 3.*empty cell"):
        read(content.replace("4,5,2", "4,5,"), capacity=9)


def test_an_item_that_only_sounds_like_a_total_stays(read):
    with pytest.warns(ksa.KsaWarning, match="line 3: read as an item"):
        assert len(read(HEADER + "A,1,2\nTotal Recall,7,8\nB,3,4\n", capacity=9)) == 3


@pytest.mark.filterwarnings("error")
def test_small_numbers_are_not_totals_by_chance(read):
    generator = random.Random(0)
    rows = (f"item {i},{generator.randint(1, 4)},{generator.randint(1, 4)}\n" for i in range(3000))
    assert len(read(HEADER + "".join(rows), capacity=9)) == 3000


@pytest.mark.parametrize("gap", ["", ",,,\n"])
@pytest.mark.parametrize("count", [1, 2, 6])
def test_skip_leaves_out_the_rows_that_it_suspects(heard, gap, count):
    items = "Food,Serving,Cost,Value\nA,cup,3,1\nB,bowl,4,9\nC,slice,2,6\nD,egg,8,3\n"
    content = items + gap + "".join(f",Guide {row},{90 + row},40\n" for row in range(count))
    assert "use --totals skip if so" in heard(content, capacity=9)[1]
    assert heard(content, capacity=9, totals="skip")[0].names == tuple("ABCD")


def test_skip_spares_an_item_that_only_sounds_like_the_true_total(heard):
    for total, is_doubted in ("Total,11,14", False), ("Total,12,15", True):
        content = HEADER + f"A,1,2\nTotal Recall,7,8\nB,3,4\n{total}\n"
        instance, said = heard(content, capacity=9, totals="skip")
        assert (len(instance), "line 3: read as an item" in said) == (3, is_doubted)
