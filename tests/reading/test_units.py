from decimal import Decimal

import pytest


def weights(*cells, title="Cost"):
    return f"Value\t{title}\n" + "".join(f"{row}\t{cell}\n" for row, cell in enumerate(cells, 7))


@pytest.mark.parametrize(
    ("cells", "capacity", "numbers"),
    [
        (("340 kg", "1.5kg", "0"), "1000 kg", (340, "1.5", 0, 1000)),
        (("1 day", "3 days"), "2 d", (1, 3, 2)),
        (("1 widget", "3 widgets"), "2", (1, 3, 2)),
        (("$5.2M", "$900k", "$400"), "$6m", (5_200_000, 900_000, 400, 6_000_000)),
        (("1.2m", "900K"), "2 million", (1_200_000, 900_000, 2_000_000)),
        (("£1.5bn", "(£20m)"), "1b", (1_500_000_000, -20_000_000, 10**9)),
        (("3,4 Mio. €", "900 k€"), "4,5 Mio", (3_400_000, 900_000, 4_500_000)),
        (("3.5M€", "900K€"), "4M€", (3_500_000, 900_000, 4_000_000)),
        (("50,-", "CHF 35.-", "7,50"), "100,-", (50, 35, "7.5", 100)),
        (("50 T€", "7 TEUR"), "1 Mio", (50_000, 7000, 10**6)),
        (("1.2k", "700"), "1500", (1200, 700, 1500)),
        (("3.5 m", "2 m"), "4m", ("3.5", 2, 4)),
        (("34%", "7.5 %"), "40%", (34, "7.5", 40)),
        (("34%", "7%"), "40", (34, 7, 40)),
        (("2 m²", "3 sqm"), "4 m2", (2, 3, 4)),
        (("340", "900"), "1k", (340, 900, 1000)),
        (("340", "900"), "1000kg", (340, 900, 1000)),
    ],
)
def test_cells_and_the_capacity_take_the_same_spellings(heard, cells, capacity, numbers):
    instance, said = heard(weights(*cells), capacity=capacity)
    assert said == ""
    assert (*instance.weights, instance.capacity) == tuple(map(Decimal, numbers))


@pytest.mark.parametrize(
    ("title", "capacity", "number"),
    [
        ("Cost ($M)", "10M", 10),
        ("Cost (£m)", "10m", 10),
        ("Cost (m)", "10M", 10),
        ("Cost in k EUR", "0.01M", 10),
        ("Cost ($000s)", "$10k", 10),
        ("Cost (%)", "10%", 10),
        ("Cost ($M)", "10", 10),
        ("Weight (kg)", "10000 g", 10),
        ("Hours", "600min", 10),
    ],
)
def test_a_capacity_follows_the_scale_in_the_title(heard, title, capacity, number):
    instance, said = heard(weights(3, 8, title=title), capacity=capacity)
    assert (instance.capacity, said) == (number, "")


@pytest.mark.parametrize(
    ("content", "capacity", "cause"),
    [
        (weights("1 kg", "2 lb"), "3", "lb follows kg"),
        (weights("1 kg", "2 sacks"), "3", "follows kg"),
        (weights("5%", "0.2"), "3", "stands among percentages"),
        (weights("5", "7 or so"), "3", "'7 or so' is not"),
        (weights("5", "7 maybe"), "3", "'7 maybe' is not"),
        (weights("2 GB", "3 MB"), "3", "follows"),
        (weights("1 kg", "2 kg"), "1 l", "is in l, but the amounts in 'Cost' are in kg"),
        (weights(1, 2, title="Weight (kg)"), "500 km", "is in km"),
        (weights("$1", "$2"), "5 kg", "is in kg"),
        (weights(1, 2, title="Hours"), "2 days", "is in d"),
        (weights("500M", "350M"), "1G", "have no unit"),
        (weights("500M", "2G"), "900M", "stands among"),
        (weights(1, 2), "<=100", "give one"),
        (weights(1, 2), "50%", "no percentages"),
        (weights(1, 2), "5m", "a unit or a multiplier"),
        (weights(1, 2, title="Cost in"), "5m", "a unit or a multiplier"),
        (weights(1, 2, title="Cost (mm)"), "5m", "is in m"),
        (weights(1, 2), "5 or so", "is not a finite number"),
        (weights(1, 2), "1,500k", "thousands or decimals"),
    ],
)
def test_units_that_disagree_are_refused(heard, content, capacity, cause):
    instance, said = heard(content, capacity=capacity)
    assert instance is None
    assert cause in said


@pytest.mark.parametrize(
    ("content", "capacity", "number", "problem"),
    [
        (weights("1 kg", "2"), "3", 3, "line 3: read as kg"),
        (weights("1 g", "2 g", title="Weight (kg)"), "3", 3, "is in kg, but"),
        (weights("3.4M€", "5M€"), "10", 10**7, "read as 10000000"),
        (weights("$3.4M", "$900k"), "10", 10, "below the smallest"),
        (weights("34%", "41%"), "1", 1, "below the smallest"),
        (weights("8.5", "9.9"), "100M", 10**8, "far above"),
        (weights("3.5m", "2m"), "4000000", 4 * 10**6, "far above"),
        (weights("€3", "€4"), "$5", 5, "not converted"),
        ("Cost,Return\n5,12%\n7,9%\n", "9", 9, "added up as they stand"),
    ],
)
def test_a_likely_slip_of_scale_is_announced(heard, content, capacity, number, problem):
    instance, said = heard(content, capacity=capacity)
    assert instance.capacity == number
    assert problem in said


def test_a_decimal_comma_in_the_capacity_suits_a_file_that_has_them(heard):
    instance, said = heard(weights("1,5", "2"), capacity="3,25")
    assert (instance.capacity, said) == (Decimal("3.25"), "")


@pytest.mark.parametrize(
    ("cells", "limit"),
    [
        (("3 h", "4 h"), "3 kg"),
        (("500M", "350M"), "1G"),
        (("\u20ac3", "\u20ac4"), "$5"),
        (("3.4M\u20ac", "5M\u20ac"), "10"),
        (("$3.4M", "$900k"), "10"),
        (("8.5", "9.9"), "100M"),
    ],
)
@pytest.mark.parametrize("rule", ["Upkeep <= {}", "average Upkeep <= {}"])
def test_a_doubt_about_a_rules_limit_names_its_column(heard, cells, limit, rule):
    content = "Item,Cost,Value,Upkeep\nA,1,2,{}\nB,2,3,{}\n".format(*cells)
    said = heard(content, capacity=3, rules=[rule.format(limit)])[1]
    assert "the amounts in 'Upkeep'" in said
    assert "weight" not in said.partition("limit")[2]
