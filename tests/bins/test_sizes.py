from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from random import Random

import pytest

import ksa
from tests.conftest import need


def sizes(*cells, title="Size", **options):
    return ksa.load({title: cells}, **(options or {"into": 1})).weights


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["2400 mm", "2.4 m", "95cm"], [2400, 2400, 950]),
        (["1,85 m", "2 100 mm"], [1850, 2100]),
        (["10 1/2", "10-3/4", "1/8", "7\u00bd", "3"], ["10.5", "10.75", "0.125", "7.5", 3]),
        (
            ["3' 2\"", "3'2\"", "3'-2 1/2\"", "3 ft 2 in", "8ft", "1 yd"],
            [38, 38, "38.5", 38, 96, 36],
        ),
        (["3\u2032 2\u2033", "3\u2019 2\u201d", "5''", "3' 2"], [38, 38, 5, 38]),
        (["8ft", "2 feet"], [96, 24]),
        (["1 in", "1 mm"], ["25.4", 1]),
        (["3:45", "1:02:03.5", "0:07"], [225, "3723.5", 7]),
        (["1h 20m", "45m", "2 hours", "1h20", "90 s", "1/3 h"], [4800, 2700, 7200, 4800, 90, 1200]),
        (["2h", "1.5h"], [7200, 5400]),
        (["1:30 h", "20 min"], [5400, 1200]),
        (["1 GiB", "512 MiB"], [1024, 512]),
        (["2 lb 3 oz", "1 lb"], [35, 16]),
        (["1.5 kg", "300 g"], [1500, 300]),
        ([timedelta(days=1, hours=2), timedelta(seconds=90)], [93600, 90]),
    ],
)
def test_sizes_are_read_exactly(cells, expected):
    assert sizes(*cells) == tuple(map(Decimal, expected))


def test_a_title_says_what_a_clock_shows():
    assert sizes("3:45", title="Hours") == sizes("3:45", title="Time (h:mm)") == (13500,)
    assert sizes("3:45", title="Time (m:ss)") == (225,)
    table = need("pandas").DataFrame({"Time": need("pandas").to_timedelta([61, 90000], unit="s")})
    assert ksa.load(table, into=1).weights == (61, 90000)


@pytest.mark.parametrize(
    ("cells", "options", "message"),
    [
        (["3' 2\"", "18"], {"into": 1}, "18 has no unit"),
        (["10 1/3", "2"], {"into": 1}, "no finite decimal"),
        (["2 m", "3 kg"], {"into": 1}, "convert them to one unit"),
        (["1 day", "3 h"], {"into": 1}, "convert them to one unit"),
        (["3:45", "1h 20m"], {"into": 1}, "could be minutes or hours"),
        (["3:45", "1:30"], {"bin": "8h"}, "could be minutes or hours"),
        (["1:03:45", "0:01:30"], {"bin": "8:00"}, "could be minutes or hours"),
        (["2 m", "30 cm"], {"bin": 600}, "has no unit"),
        (["2 m", "30 cm"], {"bin": "2,400 mm"}, "thousands or decimals"),
        (["10 1/2", "3"], {"bin": "8 ft", "kerf": "1/8 in"}, "have no unit"),
        (["12/25", "3/4"], {"into": 1, "size_column": "Size"}, "not a finite number"),
    ],
)
def test_what_is_ambiguous_is_refused(cells, options, message):
    with pytest.raises(ksa.InputError, match=message):
        sizes(*cells, **options)


def test_a_duration_of_pythons_own_is_a_limit():
    hour = timedelta(hours=1)
    assert ksa.solve(ksa.Instance(weights=[hour, hour / 2, hour / 2], bin=hour)).profit == 2


def test_a_kerf_in_millimetres_is_exact_beside_inches():
    def bins(kerf):
        return ksa.solve(ksa.Instance(weights=['47 1/2"'] * 2, bin="8 ft", kerf=kerf)).profit

    assert (bins("25.4 mm"), bins("25.4001 mm")) == (1, 2)


def test_solve_takes_sizes_in_cells_limits_and_rules_and_shows_them_back(command, tmp_path):
    path = tmp_path / "boards.csv"
    path.write_text('Name,Value,Length,Time\na,5,3\' 2",1h 20m\nb,4,4 ft,45m\nc,3,11 1/2",2h\n')
    ran = command(
        "solve", path, "--weight-column=Length", "--capacity=7' 2\"", "--rule=Time <= 2h 5m"
    )
    assert "the most Value: 9\n" in ran.out
    assert "7' 2\" of 7' 2\"" in ran.out
    assert "2h 5m of 2h 5m" in ran.out
    for rule, profit in (
        ('Length <= 85 15/16"', 8),
        ("1 m <= Length <= 1.25 m", 4),
        ("exclude where Length > 3' 1\"", 3),
    ):
        words = "--maximize=Value", f"--rule={rule}", "--json"
        assert command("solve", path, *words).records[0]["profit"] == profit


def test_a_limit_without_an_end_in_the_columns_unit_is_still_exact():
    table = {"Value": [1, 1, 1], "Length (ft)": [4, 4, Decimal("0.333333")]}
    assert ksa.solve(ksa.load(table, capacity="100 in")).profit == 3
    table["Length (ft)"][2] = Decimal("0.333334")
    assert ksa.solve(ksa.load(table, capacity="100 in")).profit == 2
    with pytest.raises(ksa.Infeasible):
        ksa.solve(ksa.load(table, rules=["Length = 100 in"]))


@pytest.mark.parametrize(
    "cells", [["3' 2 1/2\"", '5"'], ["3:45", "1:00:00"], ["1h 20m", "5s"], ["10 1/2", "3"]]
)
def test_what_is_shown_reads_back_as_the_same_size(cells):
    show, random = ksa.load({"Size": cells}, into=1).source.notation("Size").show, Random(0)
    for number in (Decimal(random.randrange(1, 10**6)) / 16 for _ in range(200)):
        assert Fraction(sizes(show(number), *cells)[0]) == number
