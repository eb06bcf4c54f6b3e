"""The grammar: whole names, formulas' units, what is refused, and text that is no rule."""

import random
import warnings
from decimal import Decimal

import pytest

import ksa

COLUMNS = {
    "Item": ["Salt and pepper", "Salt", "pepper", "Oil"],
    "Cost": [1, 2, 4, 8],
    "Average cost": [10, 20, 30, 40],
    "Cost - tax": [5, 6, 7, 9],
    "tax": [1, 1, 1, 1],
    "State": ["not started", "started", "R and D", "started or done"],
    "Cut": ["10%", "50%", "0%", "25%"],
    "Fee": ["1%", "2%", "3%", "4%"],
    "Load (kg)": [1, 2, 3, 4],
    "Pack (g)": [1, 2, 3, 4],
    "Price ($M)": [1, 2, 3, 4],
    "2": [7, 7, 7, 7],
}


def built(*rules, **options):
    return ksa.Instance(columns=COLUMNS, rules=rules, **options or {"maximize": "Cost"})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("rule", "items"),
    [
        ("exclude Salt and pepper", (1, 2, 3)),
        ('exclude "Salt" and "pepper"', (0, 3)),
        ('"Cost" - "tax" <= 4', (0, 1, 2)),
        ('average "Cost" <= 3', (0, 1, 2)),
        ('exclude where State is not "started"', (1,)),
        ("exclude pepper and Salt", (0, 3)),
        ("Average cost <= 40", (3,)),
        ("average of Cost <= 3", (0, 1, 2)),
        ("average Average cost <= 20", (0, 1, 2)),
        ("Cost - tax <= 9", (3,)),
        ("(Cost) - tax <= 4", (0, 1, 2)),
        ("exclude where State is not started", (1, 2, 3)),
        ("exclude where State is not R and D", (2,)),
        ("exclude where State is started or done", (0, 1, 2)),
        ("exclude where State is R and D or started", (0, 3)),
        ("exclude where State is R and D and Cost > 4", (0, 1, 2, 3)),
        ("count where (Cost > 1) >= count where (Cost < 3) + 1.5", (1, 2, 3)),
    ],
)
def test_the_whole_name_wins(rule, items):
    assert ksa.solve(built(rule)).items == items


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("amount", "values"),
    [
        ("Cost * (1 - Cut)", ["0.9", "1", "4", "6"]),
        ("Cut - 3 * Fee", ["7", "44", "-9", "13"]),
        ("-Cost + 1.5k * Fee", ["14", "28", "41", "52"]),
        ("Cost - 3", ["-2", "-1", "1", "5"]),
        ('"2" * Cost where Cost > 1', ["0", "14", "28", "56"]),
    ],
)
def test_a_formula_gives_what_a_spreadsheet_would(amount, values):
    assert built("count <= 9", maximize=amount).profits == tuple(map(Decimal, values))


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("Load (kg) + Pack (g) <= 9", "different units"),
        ("Load (kg) <= Pack (g)", "different units"),
        ("2 * Cost <= 9", "read as the column"),
        ("Cut >= 5 * count", "if 5% is meant"),
        ("average Cut - 5 >= 0", "if 5% is meant"),
    ],
)
def test_a_guess_in_a_formula_is_not_silent(rule, message):
    with pytest.warns(ksa.KsaWarning, match=message):
        built(rule)


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("mean Cost <= 3", "write it as in 'average Risk <= 3'"),
        ("max Cost <= 3", "'exclude where Risk > 3'"),
        ("Cost by State <= 3", "write 'per'"),
        ("average tax <= Cost", "at 'Cost': the limit of this average must be a number"),
        ("share of Cost >= 30%", "at '>= 30%': a share needs a 'where' or a 'per'"),
        ("share of Cost per State <= 30", "write it as 30%"),
        ("Cost / 4 <= 3", "at '/ 4 <= 3': an amount is exact"),
        ("Cost + 5 <= 9", "once, or for each item"),
        ("Cost >= 3 * (tax + 5)", "once, or for each item"),
        ("Price ($M) <= 2M * count", "2M may not be on the scale of"),
        ("exclude where Price ($M) - 3k > 0", "3k may not be on the scale of"),
        ("Prise ($M) <= 3", "did you mean 'Price ($M)'"),
        ("Cost where tax > 0 <= 30%", "start with 'share of'"),
        ("exclude where Cost > 2026-03-01", "is a date, but 'Cost' holds none"),
        ("9 >= Cost", "put the column first"),
        ("(Cost + tax <= 3", "at '<= 3': a bracket is left open"),
        ("Cost * <= 3", "at '<= 3': a column or 'count' is missing"),
        ("count >= count where Cost > 3 + 1", "put the condition in brackets"),
        ("count >= count per State", "'per' belongs on the left"),
        ("count where Cost > 1 and Cost < 8 or tax > 0 <= 1", "at 'or tax > 0 <= 1': 'and' and"),
        ("count where State != started <= 1", "is not VALUE"),
        ("exclude where not State is started", "'not' belongs after 'is'"),
        ("exclude where State is started or begun", "no item has 'begun'"),
        ("Oil requires pepper or Salt and Oil", "could each come first"),
        ("Oil or Salt requires pepper", "only one item can stand first"),
        ("fill started, started", "at its end: 'fill' lacks its 'by'"),
        ("fill started,, started by State", "a slot is missing"),
        ("fill starter by State", "did you mean 'started'"),
    ],
)
def test_an_error_marks_the_place_and_names_a_form(rule, message):
    with pytest.raises(ksa.InputError) as caught:
        built(rule)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"maximize": "3"}, "there is no column here"),
        ({"minimize": "average tax"}, "a goal must be a sum"),
        ({"closest": "Cost"}, "the target is missing"),
        ({"closest": "Cost = 3", "maximize": "Cost"}, "use then_maximize="),
        ({"closest": "Cost = 3", "pairs": [(0, 1, 5)]}, "drop the pairs"),
        ({"maximize": "Cost", "then": ["Cost"]}, "no list of goals"),
        ({"maximize": "Cost", "then_minimize": "Cots"}, "in then_minimize='Cots'"),
    ],
)
def test_a_bad_goal_is_refused(options, message):
    with pytest.raises(ksa.InputError, match=message):
        built("count <= 3", **options)


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("Cost + " * 10**6 + "Cost <= 3", "over 10,000 characters"),
        ("(" * 4000 + "Cost" + ")" * 4000 + " <= 3", "over 20 deep"),
        ("exclude where " + "(" * 4000 + "Cost > 1" + ")" * 4000, "over 20 deep"),
        ("1e300 * " * 1000 + "Cost <= 3", "too many digits"),
    ],
    ids=["long", "formula", "condition", "digits"],
)
def test_absurd_rules_are_refused(rule, message):
    with pytest.raises(ksa.InputError, match=message):
        built(rule)


def mutated(draw):
    words = [
        "average",
        "of",
        "by",
        "share",
        "count",
        "per",
        "where",
        "is",
        "not",
        "has",
        "or",
        "and",
        "fill",
        "include",
        "exclude",
        "requires",
        "excludes",
        "with",
        "adds",
        "+",
        "-",
        "*",
        "/",
        "(",
        ")",
        ",",
        '"',
        "<=",
        ">=",
        "=",
        "<",
        ">",
        "!=",
        "1",
        "2",
        "0.5",
        "30%",
        "-3",
        "1e9",
        "$4",
        "≤",
        "\x00",
        ".",
        "#",
    ]
    words += [*COLUMNS, *COLUMNS["Item"], *COLUMNS["State"]]
    rule = draw.choice(
        [
            "average Cost * ( 1 - Cut ) by tax per State where Cost > 1 <= 3",
            "share of count where State is not started or started and Cost < 8 >= 30%",
            "count per State where Cost >= 4 >= 3 * count where ( State has started ) - 1",
            "fill started , started by State",
            "Oil requires Salt or pepper",
            "Oil with Salt adds 3",
            "Cost - tax where Cost > 1 = 7",
        ]
    ).split()
    for _ in range(draw.randint(1, 4)):
        at = draw.randrange(len(rule) + 1)
        rule[at : at + draw.randint(0, 2)] = draw.choices(words, k=draw.randint(0, 2))
    return draw.choice([" "] * 9 + [""]).join(rule)


@pytest.mark.filterwarnings("ignore")
def test_any_text_is_a_rule_or_gets_one_line():
    draw, accepted = random.Random(0), 0
    for _ in range(6000):
        text, key = mutated(draw), draw.choice(["rules"] * 4 + ["closest", "then_minimize"])
        options = {"rules": "count <= 9", "maximize": None if key == "closest" else "Cost"}
        try:
            ksa.Instance(columns=COLUMNS, **options | {key: [text] if key == "rules" else text})
            accepted += 1
        except ksa.InputError as error:
            assert "\n" not in str(error), text  # noqa: PT017
    assert accepted > 100


def test_no_word_can_be_added_without_a_word_about_it():
    draw = random.Random(1)
    for _ in range(1500):
        words = mutated(draw).split()
        words.insert(draw.randint(0, len(words)), "zebra")
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                built(" ".join(words))
            except ksa.InputError:
                continue
        assert any("zebra" in str(one.message) for one in caught), words


@pytest.mark.parametrize("rule", ["Netto * 1.075 <= 1500", "average Netto <= 4.125"])
def test_three_decimals_are_not_taken_for_thousands_in_silence(tmp_path, rule):
    (path := tmp_path / "n.csv").write_text("Beleg;Netto\n" + "R;1,50\nS;9,90\n" * 900)
    with pytest.raises(ksa.InputError, match="could be thousands or decimals"):
        ksa.load(path, maximize="Netto", rules=[rule])
