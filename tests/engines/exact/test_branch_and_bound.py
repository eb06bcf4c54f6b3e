"""Several constraints, against brute force and published optima."""

import csv
import itertools
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import ksa
from ksa.engines import branch_and_bound
from ksa.formats.benchmarks.generators import chu_beasley
from ksa.kernels import _native

NUMBERS = [
    lambda r: r.randint(0, 4),
    lambda r: r.randint(-9, 30),
    lambda r: r.randint(1, 1000),
    lambda r: Decimal(r.randint(-50, 900)) / 100,
    lambda r: 2**53 + r.randint(-3, 3),
    lambda r: r.choice([1, 2**55, 2**56]) + r.randint(0, 3),
    lambda r: r.choice([-1, 1, 1]) * 2**70 + r.randint(0, 9),
    lambda r: r.randint(1, 9) * 10 ** r.randint(0, 40),
]


def random_problem(generator):
    size, kinds = generator.randint(0, 9), generator.choice([NUMBERS[:4], NUMBERS])
    columns = [generator.choice(kinds) for _ in range(generator.randint(3, 5))]
    profits, *weights = ([number(generator) for _ in range(size)] for number in columns)
    if generator.random() < 0.2:
        weights[-1] = [3 * weight for weight in weights[0]]
    flags = [generator.random() < 0.5 for _ in profits]
    limits = [
        sum(itertools.compress(row, flags)) + generator.choice([0, 0, 0, -1, 1, 50])
        for row in weights
    ]
    copies = [generator.randint(0, 3) for _ in profits] if size <= 5 else None
    return profits, weights, limits, copies


def optimum(profits, weights, limits, copies):
    def total(row, counts):
        return sum(map(int.__mul__, (int(100 * value) for value in row), counts))

    choices = itertools.product(*(range(count + 1) for count in copies or [1] * len(profits)))
    rows = list(zip(weights, limits, strict=True))
    fitting = (c for c in choices if all(total(row, c) <= 100 * limit for row, limit in rows))
    return max((Fraction(total(profits, counts), 100) for counts in fitting), default=None)


@pytest.mark.parametrize("seed", range(6))
def test_the_optimum_is_brute_forces(seed):
    generator = random.Random(seed)
    for _ in range(100):
        profits, weights, limits, copies = problem = random_problem(generator)
        instance, best = (
            ksa.Instance(profits, weights, limits, quantities=copies),
            optimum(*problem),
        )
        if best is None:
            with pytest.raises(ksa.InputError, match="no feasible choice"):
                ksa.solve(instance)
            continue
        result = ksa.solve(instance)
        assert (result.profit, result.bound, result.status) == (best, best, "optimal"), problem
        if min(limits) >= 0:
            annealed = ksa.anneal(instance, "core", "cpu", moves=4096)
            assert annealed.profit <= best <= annealed.bound, problem


@pytest.mark.parametrize("scale", [1, 10**9, 10**25])
@pytest.mark.parametrize("seed", range(4))
def test_a_search_of_many_rounds_agrees_with_a_dynamic_program(seed, scale):
    instance = chu_beasley(60, 2, 0.3, span=20, seed=seed)
    first, second = instance.constraints
    best = {(0, 0): 0}
    for profit, a, b in zip(instance.profits, first.coefficients, second.coefficients, strict=True):
        for (x, y), value in list(best.items()):
            if x + a <= first.limit and y + b <= second.limit:
                best[x + a, y + b] = max(best.get((x + a, y + b), 0), value + profit)
    rows = [[w * scale + (w > 0) for w in first.coefficients], second.coefficients]
    limits = [first.limit * scale + scale - 1 if scale > 1 else first.limit, second.limit]
    rows[0] = rows[0] if scale > 1 else first.coefficients
    assert ksa.solve(ksa.Instance(instance.profits, rows, limits)).profit == max(best.values())


def test_the_items_do_not_depend_on_the_workers(monkeypatch):
    monkeypatch.setattr(branch_and_bound, "ANNEALING_FROM", 1 << 20)
    instance = chu_beasley(70, 5, 0.5, span=60, seed=2)
    first, *others = (ksa.solve(instance, workers=workers) for workers in (1, 2, 7))
    assert all((other.items, other.status) == (first.items, "optimal") for other in others)


@pytest.mark.parametrize(
    ("limits", "stop"),
    [({"time_limit": 0.05}, "time limit"), ({"memory_limit": 0.01}, "memory limit")],
)
def test_a_limit_leaves_a_choice_and_a_valid_bound(limits, stop):
    instance = chu_beasley(250, 30, seed=1)
    result = ksa.solve(instance, **limits)
    assert (result.status, result.stop) == ("feasible", stop)
    assert 0.9 * result.bound < result.profit
    assert ksa.anneal(instance, "core", "cpu", moves=10**6).profit <= result.bound


def test_ctrl_c_gives_the_best_so_far():
    def interrupt(improvement):
        raise KeyboardInterrupt

    result = ksa.solve(chu_beasley(250, 30), callback=interrupt)
    assert (result.stop, result.profit > 0) == ("interrupted", True)


def test_a_time_limited_run_is_repeated_by_its_moves_and_can_be_continued():
    instance = chu_beasley(250, 10)
    timed = ksa.anneal(instance, "core", "cpu", time_limit=0.05)
    again = ksa.anneal(instance, "core", "cpu", chains=timed.chains, moves=timed.moves)
    assert again.items == timed.items
    assert ksa.anneal(instance, "core", "cpu", 1, moves=4096, start=timed).profit >= timed.profit


def test_the_papers_method_says_what_to_use():
    with pytest.raises(ksa.InputError, match=r"takes one constraint.*method='core'"):
        ksa.anneal(chu_beasley(10, 2))


@pytest.mark.parametrize(
    ("weights", "capacity", "cause"),
    [
        ([[1, 2], [3]], [4, 5], r"2 profits but 1 weights\[1\]"),
        ([[1, 2], [3, 4]], [4], r"2 row\(s\) of weights but 1"),
        ([[1, 2], [3, 4]], 4, r"2 row\(s\) of weights but 1"),
        ([1, 2], [4, 5], r"1 row\(s\) of weights but 2"),
        ([[1, 2]] * 1001, [4] * 1001, "exceed the limit of 1,000"),
    ],
)
def test_rows_that_do_not_match_are_refused(weights, capacity, cause):
    with pytest.raises(ksa.InputError, match=cause):
        ksa.Instance([5, 6], weights, capacity)


def test_the_result_shows_each_constraint(command, tmp_path):
    (path := tmp_path / "bag.json").write_text(
        '{"profits": [6, 10, 12], "weights": [[1, 2, 3], [0.5, 1, 1]], "capacity": [5, 9]}'
    )
    assert (
        "limits  weight 1  5 of 5, nothing left (binding)\n          weight 2  2.0 of 9, 7.0 left\n"
        in command("solve", path).out
    )
    (record,) = command("solve", path, "--json").records
    assert (record["profit"], record["weight"], record["capacity"]) == (22, 5, 5)
    assert record["constraints"][1] == {"name": "weight 2", "used": 2, "sense": "<=", "limit": 9}
    second = ksa.load(path).constraints[1]
    assert (second.coefficients, second.sense, second.limit) == ((Decimal("0.5"), 1, 1), "<=", 9)


def test_the_published_optima_are_proven(data):
    small = [*ksa.load_all(data / "orlib/mknap1.txt"), *ksa.load_all(data / "sac94")]
    assert [ksa.solve(one).profit for one in small] == [one.source.stated_optimum for one in small]
    with (data / "best-known.csv").open() as stream:
        known = [row for row in csv.DictReader(stream) if row["file"] == "orlib/mknapcb1.txt"]
    for instance, row in list(zip(ksa.load_all(data / known[0]["file"]), known, strict=True))[::5]:
        result = ksa.solve(instance)
        assert (result.profit, result.status) == (int(row["best_known"]), "optimal")


def test_rows_of_both_signs_under_an_objective_of_few_terms():
    """There the first relaxation passes through points that take far more items than there are."""
    state, size = np.random.RandomState(0), 12
    choices = np.array(list(itertools.product([0, 1], repeat=size)))
    for _ in range(400):
        weights = state.randint(-50, 51, (10, size))
        limits = weights @ state.randint(2, size=size) + state.randint(10, size=10)
        profits = state.randint(1, 9, size) * (state.rand(size) < 0.15)
        best = (choices[(choices @ weights.T <= limits).all(axis=1)] @ profits).max()
        result = ksa.solve(ksa.Instance(profits, weights, limits))
        assert (result.profit, result.status) == (best, "optimal")


def test_one_such_model_whose_only_gain_is_one_item():
    weights = [
        [-34, 44, 45, -15, -49, 42, 24, 10],
        [-14, -9, -50, 32, -27, -34, -3, 19],
        [-19, 49, 7, 2, 43, 27, -24, 17],
        [-43, 26, 46, -3, -48, -35, -34, -14],
        [-17, 19, -10, 48, -10, -19, -49, 22],
        [9, -16, -5, -35, 6, 4, -4, 29],
    ]
    problem = [0, 6, 0, 0, 0, 0, 0, 0], weights, [66, 40, 44, -20, 45, -19]
    assert ksa.solve(ksa.Instance(*problem)).profit == optimum(*problem, None) == 6


def run_the_prover(profits, weights, limits, are_equalities):
    """Gives the best profit, or None, and the work that the native search alone takes for it."""
    numbers = (np.array(values, np.int64) for values in (profits, weights, limits))
    profits, weights, limits = numbers
    matrix = _native.Matrix(profits, list(weights), limits, np.uint8(are_equalities), lambda: None)
    prover, best = _native.Prover(matrix, False, lambda: None), None
    while prover.bound >= prover.wanted:
        prover.advance(1)
        for flags in prover.take_found():
            best = int(profits @ flags)
    return best, prover.work


@pytest.mark.parametrize("unit", [1, 2**48])
def test_sparse_rows_that_decide_items_keep_the_optimum(unit):
    state, size, rows = np.random.RandomState(1), 13, 12
    choices = np.array(list(itertools.product([0, 1], repeat=size)))
    for _ in range(300):
        weights = state.randint(-4, 7, (rows, size)) * (state.rand(rows, size) < 0.22) * unit
        weights += (weights != 0) * state.randint(2, size=(rows, size))
        are_equalities, profits = state.rand(rows) < 0.2, state.randint(20, size=size)
        spare = state.randint(-1, 12, rows) // 3 * unit * ~are_equalities
        limits = weights @ state.randint(2, size=size) + spare
        rooms = limits - choices @ weights.T
        fits = np.where(are_equalities, rooms == 0, rooms >= 0).all(axis=1)
        best = max((choices[fits] @ profits).tolist(), default=None)
        assert run_the_prover(profits, weights, limits, are_equalities)[0] == best


def test_rows_that_decide_items_spare_most_of_the_search():
    """Each of 8 letters gets a digit of its own, and their weighted sum is one that none reach."""
    letters = np.kron(np.eye(8, dtype=int), np.ones(8, dtype=int))
    digits = np.tile(np.eye(8, dtype=int), 8)
    total = np.outer(4 ** np.arange(8), np.arange(8)).ravel() * 2
    limits = [1] * 16 + [int(total.sum()) // 8 | 1]
    best, work = run_the_prover([0] * 64, [*letters, *digits, total], limits, [True] * 17)
    assert best is None
    assert work < 2_000_000  # the relaxation alone takes 36 million
