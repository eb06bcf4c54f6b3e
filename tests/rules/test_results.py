"""How goals, slots and ratios are shown, stored and stopped."""

import signal
from decimal import Decimal
from pathlib import Path

import pytest

import ksa
from ksa.analysis import goals
from ksa.analysis.lists.wishes import Listing, wishes_of
from ksa.bench.jobs import instance_hash
from ksa.bench.store import read_records
from ksa.calls.solve import budget_of
from ksa.calls.solve_top import ranked
from ksa.search.budget import Stopped
from tests.conftest import need

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"
BONDS = "solve", EXAMPLES / "bonds.csv", "--maximize", "Cost * Yield"
PLAYERS = (
    "solve",
    EXAMPLES / "players.csv",
    "--maximize=Points",
    "--rules",
    EXAMPLES / "players.rules",
)
THREE = "--rule=include Hydro 2040 and Labs 2028 and Harbour 2031", "--rule=count = 3"
RATIOS = (
    "--rule=average Yield by Cost >= 4.5%",
    "--rule=share of Cost where Green is yes <= 40%",
    "--rule=count where Green is no >= 2 * count where Green is yes",
)


def test_each_rule_is_shown_in_its_own_terms(command, tmp_path):
    out = command(*BONDS, *THREE, *RATIOS, "--output", tmp_path / "out.xlsx").out
    for text in "4.9696%, at least 4.5%", "34.7826%, at most 40%", "2, at least 2 (2 * count where":
        assert text in out
    uses = command(*BONDS, *THREE, *RATIOS, "--json").records[0]["constraints"]
    assert [(use.get("kind"), str(use["used"]), str(use["limit"])) for use in uses] == [
        (None, "3", "3"),
        ("average", "4.9696", "4.5"),
        ("share", "34.7826", "40"),
        ("against", "2", "2"),
    ]
    rows = list(need("openpyxl").load_workbook(tmp_path / "out.xlsx")["Rules"].rows)
    assert [cell.value for cell in rows[4][1:4]] == [0.347826, "at most", 0.4]
    assert rows[4][1].number_format == "0.00%"
    assert len(ksa.load(tmp_path / "out.xlsx", maximize="Cost", rules=["count <= 1"])) == 3


def test_a_rounded_average_stays_on_its_side_of_the_limit():
    options = {"maximize": "count", "rules": ["average A <= 0.66666667"]}
    (use,) = ksa.solve(ksa.Instance(columns={"A": [0, 1, 1]}, **options)).constraints
    assert Decimal("0.6666666") < use.used <= use.limit


def test_slots_say_who_is_where(command, tmp_path):
    (record,) = command(*PLAYERS, "--json", "--output", tmp_path / "out.csv").records
    assert [slot["slot"] for slot in record["slots"]] == ["G", "G", "F", "F", "C", "UTIL"]
    assert sorted(slot["item"] for slot in record["slots"]) == record["items"]
    rows = [line.split(",") for line in (tmp_path / "out.csv").read_text("utf-8").splitlines()]
    assert {row[0]: row[-1] for row in rows[1:]} == {s["name"]: s["slot"] for s in record["slots"]}
    assert all(row[-1] in row[1].split("/") for row in rows[1:])
    assert "Kovac            C/UTIL    East    10300    54.5  C\n" in command(*PLAYERS).out


def test_slots_that_fall_apart_or_that_nobody_else_fits():
    cells = ["A", "A/B", "B", "C", "C/D", "D", "E", "A/D"]
    for slots, best in ("A, B, C, D", 8 + 6 + 5 + 3), ("A, A, D", 8 + 6 + 2), ("B, C", 5 + 3):
        options = {"columns": {"Fits": cells}, "rules": [f"fill {slots} by Fits"]}
        assert ksa.solve(ksa.Instance(range(1, 9), **options)).profit == best


def test_further_goals_count_in_the_order_given(command, tmp_path):
    (path := tmp_path / "ties.csv").write_text("Item,A,B,C\nx,1,1,0\ny,1,0,1\nz,1,1,2\nw,0,9,9\n")
    words = "solve", path, "--maximize=A", "--rule=count = 1", "--json"
    for then, names, values in (
        (["--then-minimize=B", "--then-maximize=C"], ["y"], [0, 1]),
        (["--then-maximize", "C", "--then-minimize", "B"], ["z"], [2, 1]),
        (["--then-minimize=A", "--then-maximize=B", "--then-minimize=C"], ["x"], [1, 1, 0]),
    ):
        (record,) = command(*words, *then).records
        assert (record["names"], record["then"], record["status"]) == (names, values, "optimal")
    options = {"maximize": "A", "rules": ["count = 1"]}
    assert ksa.solve(ksa.load(path, **options, then_minimize="B", then_maximize="C")).items == (1,)
    assert ksa.solve(ksa.load(path, **options, then_maximize="C", then_minimize="B")).items == (2,)


def test_a_tie_that_is_not_proven_is_not_optimal(monkeypatch):
    def stopped(search, tied, run):
        raise Stopped("time limit")

    monkeypatch.setattr(goals, "_break_ties", stopped)
    result = ksa.solve(ksa.Instance([1, 1], [1, 2], 2, then_minimize="weight"))
    assert (result.profit, result.bound, result.status, result.stop) == (
        1,
        1,
        "feasible",
        "time limit",
    )


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"closest": "Size = 23", "then_minimize": "count"}, (1, (2,))),
        ({"closest": "Size = 1000001", "then_maximize": "count"}, (1, (250_000,))),
        ({"maximize": "Size", "rules": ["Size <= 61"], "then_minimize": "count"}, (60, (4,))),
        ({"maximize": "count", "rules": ["Size <= 61", "a requires b or c"]}, (14, None)),
    ],
)
def test_goals_and_links_with_unlimited_items(options, expected):
    columns = {"Item": ["a", "b", "c"], "Size": [4, 6, 18]}
    result = ksa.solve(ksa.Instance(columns=columns, unlimited=True, **options))
    assert ((result.profit, result.then), result.status) == (expected, "optimal")


def test_goals_with_pairs_and_with_knapsacks():
    options = {"pairs": [(0, 1, 2)], "columns": {"Age": [5, 5, 9, 2]}, "then_minimize": "Age"}
    assert ksa.solve(ksa.Instance([1, 1, 2, 2], [1, 1, 1, 1], 2, **options)).items == (0, 1)
    options["then_maximize"] = options.pop("then_minimize")
    assert ksa.solve(ksa.Instance([1, 1, 2, 2], [1, 1, 1, 1], 2, **options)).items == (2, 3)
    vans = ksa.Instance([5, 7, 9], [6, 6, 6], knapsacks=[9, 9], closest="profit = 20")
    assert (ksa.solve(vans).profit, ksa.solve(vans).reached) == (4, 16)


def test_a_formula_finds_its_header_and_heeds_empty_cells(command, tmp_path):
    (path := tmp_path / "shop.csv").write_text(
        "Plan for spring,,,\n\nShop,Revenue,Outlay,Kind\nx,10,4,R and D\ny,9,,Ops\nz,8,1,Ops\n"
    )
    words = "solve", path, "--maximize=Revenue - Outlay", "--rule=count where Kind is R and D <= 1"
    assert "--empty" in command(*words).error()
    for more, profit in ("--empty=zero", 22), ("--empty=skip", 13), ("--rule=exclude y and z", 6):
        ran = command(*words, more, "--json")
        assert (ran.records[0]["profit"], ran.err) == (profit, "")


def test_a_clash_names_the_users_rules(command):
    rules = "--rule=share of count per Sector <= 20%", "--rule=count <= 4", "--rule=Cost <= 900"
    error = command("solve", EXAMPLES / "bonds.csv", "--closest=Cost = 500", *rules).error()
    assert "'share of count per Sector <= 20%' and 'count <= 4' cannot both hold" in error


def test_the_hash_tells_goals_apart():
    goals = [
        {"minimize": "A"},
        {"closest": "A = 3"},
        {"closest": "A = 3.5"},
        {"minimize": "A", "then_minimize": "B"},
        {"minimize": "A", "then_maximize": "B"},
        {"minimize": "A", "then_maximize": "A"},
    ]
    instances = (ksa.Instance(columns={"A": [1, 2], "B": [2, 1]}, **one) for one in goals)
    assert len(set(map(instance_hash, instances))) == len(goals)


def test_a_campaign_takes_a_target(command, tmp_path, no_gpu):
    solvers = [f"--solver={name}" for name in ("exact", "tempering", "core", "greedy", "cp-sat")]
    words = "bench", EXAMPLES / "invoices.csv", "--closest=Amount = 759.93", "--seeds", 1
    assert command(*words, *solvers, "--moves", 10**6, "--out", tmp_path).status == 0
    found = {one["solver"]: one["failure"] or str(one["profit"]) for one in read_records(tmp_path)}
    assert (found["exact"], found["core"]) == ("0.01", "0.01")
    assert (found["greedy"], found["cp-sat"]) == ("unsupported", "unsupported")
    assert Decimal(found["tempering"]) < 5
    assert command("report", tmp_path).status == 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--differ", 2], "give --top too"),
        (["--top", 5, "--differ", 0], "differ cannot be 0"),
        (["--top", 5, "--exposure", 60], "as in 60%"),
        (["--top", 5, "--exposure", "10%"], "in none of 5 choices"),
    ],
)
def test_bad_wishes_for_a_list(command, words, message):
    assert message in command(*PLAYERS, *words).error()


def test_a_list_that_ends_early_says_why(command):
    ran = command(*PLAYERS, "--top", 10, "--exposure=30%", "--rule=include Ito", "--json")
    assert (len(ran.records), "no other is allowed; raise --exposure" in ran.err) == (3, True)


@pytest.mark.parametrize("unlimited", [False, True])
@pytest.mark.parametrize("differ", [None, 2])
def test_a_list_shows_progress_and_keeps_its_choices_at_ctrl_c(monkeypatch, differ, unlimited):
    def give(self, counts, real=Listing.give):
        real(self, counts)
        if len(self.given) == 4:
            signal.default_int_handler(signal.SIGINT, None)

    monkeypatch.setattr(Listing, "give", give)
    instance, seen = ksa.Instance(range(20), range(3, 23), 50, unlimited=unlimited), []
    with pytest.warns(ksa.KsaWarning, match="after 4 of 30 choices, because it was interrupted"):
        results = ranked(
            instance, wishes_of(30, differ), budget_of(None, None, 1), None, seen.append
        )
    assert [result.status for result in results] == ["optimal"] * 4
    assert seen[-1].words == "3 of 30 choices"


def test_ties_among_unlimited_items_with_pairs():
    columns = {"Cost": [5, 10, 10], "Value": [3, 6, 2]}
    options = {"maximize": "Cost", "rules": ["count <= 3"], "then_minimize": "Value"}
    instance = ksa.Instance(
        columns=columns, unlimited=True, pairs=[(0, 1, 2), (1, 2, 4)], **options
    )
    found = [(one.profit, *one.then, one.status) for one in ksa.solve_top(instance, 2)]
    assert found == [(34, 10, "optimal"), (34, 14, "optimal")]


def test_an_exposure_of_two_thirds_is_two_of_three():
    assert wishes_of(3, exposure=2 / 3).most_uses == wishes_of(3, exposure="66.7%").most_uses == 2


def test_a_series_in_another_order_than_its_table_is_not_taken_in_silence():
    table = need("pandas").DataFrame({"Cost": [3, 1, 2], "Stock": [1, 5, 5]})
    with pytest.warns(ksa.KsaWarning, match="quantities are taken by position"):
        ksa.Instance(columns=table.sort_values("Cost"), quantities=table.Stock, maximize="Cost")


def test_a_further_goal_without_a_limit_is_named():
    options = {"minimize": "A", "rules": ["A >= 20"], "then_maximize": "count"}
    with pytest.raises(ksa.KsaError, match="the further goal 'count' has no limit"):
        ksa.solve(ksa.Instance(columns={"A": [6, -10, 0]}, unlimited=True, **options))


def test_slots_in_too_many_ways_are_refused():
    cells = ["/".join(c for at, c in enumerate("ABCDEFGHIJKL") if n >> at & 1) for n in range(4096)]
    rule = f"fill {', '.join('ABCDEFGHIJKL')} by Fits"
    with pytest.raises(ksa.InputError, match="too many different ways"):
        ksa.Instance(columns={"Fits": cells}, maximize="count", rules=[rule])
