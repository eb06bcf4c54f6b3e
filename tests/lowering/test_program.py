"""The linear program allows the choices that the model does, at the same gains."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

import ksa
from ksa.lowering.dense import Row, dense_rows, program_of
from ksa.lowering.presolve import without_idle_sums
from ksa.lowering.program import lower, program_size
from ksa.lowering.shortening import Shortener, TooLong, shortened
from ksa.model.checker import check
from tests.reference.mixtures import random_mixture
from tests.reference.rules import random_case


def small_models(count, seed=0):
    """Gives cases with few enough variables to try all their values."""
    generator = random.Random(seed)
    while count:
        case = random_mixture(generator)
        model = ksa.Instance(**case.options).model.lowered()
        program = lower(model)
        if np.log2(program.most + 1.0).sum() <= 11:
            count -= 1
            yield case, model, program


def points(program):
    """Gives each point that keeps the rows, with its gain."""
    ranges = map(range, program.fewest.tolist(), (program.most + 1).tolist())
    every = np.array(list(itertools.product(*ranges)), dtype=object).reshape(-1, len(program))
    for rows in program.rows:
        for span in rows.spans():
            sums = every[:, rows.variables[span]] @ rows.weights[span].astype(object)
            is_low = rows.least is not None and sums < rows.least
            is_high = rows.most is not None and sums > rows.most
            every = every[~np.broadcast_to(np.logical_or(is_low, is_high), len(every))]
    return {tuple(point): point @ program.gains.astype(object) for point in every}


def test_its_best_point_for_each_choice_has_that_choices_gain():
    kinds = set()
    for case, model, program in small_models(200):
        best, found = {}, points(program)
        for point, gain in found.items():
            choice = program.layout.decode(point)
            assert not check(model, *choice).faults, case.options
            best[counts] = max(best.get(counts := tuple(choice.counts.tolist()), gain), gain)
            assert found[tuple(program.layout.encode(choice))] == model.gain(case.value(counts))
        assert best == {one: model.gain(case.value(one)) for one in case.choices()}, case.options
        kinds |= model.features if best else set()
    assert {"knapsacks", "pairs", "rivals with copies", "links", "picks"} <= kinds


def test_its_dense_rows_allow_the_same_points():
    for _, _, program in small_models(80, seed=1):
        allowed = points(program)
        try:
            rows = list(dense_rows(program))
        except ksa.Infeasible:
            assert not allowed
            continue
        ranges = map(range, program.fewest.tolist(), (program.most + 1).tolist())
        for point in itertools.product(*ranges):
            values = np.array(point, dtype=object)
            assert all(row.admits(values) for row in rows) == (point in allowed)


def test_shortening_admits_no_more_points_and_never_lowers_a_gain():
    rounded = set()
    for _, _, program in small_models(400, seed=2):
        exact = points(program)
        try:
            short = shortened(program, lambda: None)
        except TooLong:
            continue
        except ksa.Infeasible:
            assert not exact
            continue
        found = points(short.program)
        assert short.program.largest_sum() < 2**61
        assert (
            found.keys() == exact.keys() if short.has_exact_rows else found.keys() <= exact.keys()
        )
        for point, gain in found.items():
            excess = gain * short.gain_unit - exact[point]
            assert excess == 0 if short.has_exact_gains else excess >= 0
        rounded.add((short.has_exact_rows, short.has_exact_gains))
    assert len(rounded) == 4


def test_its_size_is_known_before_it_is_built():
    for _, model, program in small_models(60, seed=3):
        rows = sum(len(block.starts) for block in program.rows)
        terms = sum(len(block.variables) for block in program.rows) + len(model)
        for guess, real in zip(program_size(model), (len(program), rows, terms), strict=True):
            assert real / 3 - 1 <= guess <= 3 * real + 4


def test_each_row_knows_its_rule():
    rules = ["count <= 2", "0 requires 1", "1 excludes 2"]
    program = lower(ksa.Instance([1, 2, 3], [1, 1, 1], 2, rules=rules).model)
    assert [rows.origin.rule for rows in program.rows] == [None, *rules]


def test_dropping_idle_sums_changes_no_verdict():
    generator, dropped = random.Random(0), 0
    for _ in range(300):
        case = random_case(generator, generator.choice(["any", "groups", "one row"]))
        twins = (
            f"{rule.rsplit(' ', 2)[0]} {generator.choice(['<=', '>=', '='])} "
            f"{int(rule.split()[-1]) + generator.randint(-1, 1)}"
            for rule in case.options["rules"]
            if "=" in rule
        )
        model = ksa.Instance(**case.options | {"rules": [*case.options["rules"], *twins]}).model
        lean = without_idle_sums(model.lowered(), lambda: None)
        dropped += len(model.constraints) - len(lean.constraints)
        for counts in map(np.array, itertools.product(*(range(n + 1) for n in case.stock))):
            assert bool(check(lean, counts).faults) == bool(check(model, counts).faults)
    assert dropped > 200


@pytest.mark.parametrize(
    ("rules", "left"),
    [
        (["count <= 3", "count >= 0", "weight <= 6", "weight >= 0"], []),
        (["count <= 2", "count <= 1", "weight >= 1", "weight >= 2"], ["<= 1", ">= 2"]),
        (["weight >= 3", "weight <= 5", "weight <= 3"], ["= 3"]),
        (["count = 2", "count <= 2", "count >= 1"], ["= 2"]),
        (["include 2", "weight >= 3", "exclude 1", "count <= 2"], []),
    ],
)
def test_what_is_left_of_idle_sums(rules, left):
    model = ksa.Instance([1, 1, 1], [1, 2, 3], rules=rules).model.lowered()
    kept = without_idle_sums(model, lambda: None).constraints
    assert [f"{one.sense} {one.limit}" for one in kept] == left


def test_all_copies_of_an_item_rest_on_one_copy_of_its_prerequisite():
    model = ksa.Instance([1, 1], [1, 1], 9, quantities=[3, 2], rules=["0 requires 1"]).model
    allowed = {(first, second) for first in range(4) for second in range(3) if second or not first}
    assert points(lower(model)).keys() == allowed


def test_dense_rows_become_a_program_of_their_own():
    rows = [Row(np.array([1, 1, 1]), 2, True), Row(np.array([0, 2, 3]), 4)]
    expected = {(1, 1, 0): 11, (1, 0, 1): 101}
    for form in rows, [one for row in rows for one in row.as_inequalities()]:
        program = program_of(np.array([1, 10, 100]), form)
        assert (points(program), program.layout.items) == (expected, 3)


@pytest.mark.parametrize("sense", ["<=", ">="])
def test_a_long_row_is_rounded_by_less_than_a_part_in_ten_thousand_billion(sense):
    weights = [3**50, 5**35, 7**29, 11**23]
    for chosen in itertools.product([0, 1], repeat=4):
        slack = 10**11 if sense == "<=" else -(10**11)
        rule = f"weight {sense} {np.array(weights, object) @ chosen + slack}"
        program = lower(ksa.Instance([1] * 4, weights, rules=[rule]).model)
        assert points(shortened(program, lambda: None).program) == points(program)


def test_a_long_row_in_lowest_terms_needs_no_rounding():
    unit = 3**50
    weights, rules = [2 * unit, 3 * unit, 5 * unit, 1], [f"weight = {5 * unit}", "exclude 3"]
    program = lower(ksa.Instance([7 * unit] * 3 + [1], weights, rules=rules).model)
    short = shortened(program, lambda: None)
    assert short[1:] == (7 * unit, True, True)
    assert points(short.program) == {(1, 1, 0, 0): 2, (0, 0, 1, 0): 1}


def test_what_no_rounding_can_shorten_is_refused():
    program = lower(ksa.Instance([1, 1], [3**50, 5**35], rules=[f"weight = {3**50}"]).model)
    with pytest.raises(TooLong, match="an exact sum has more than 18 digits"):
        shortened(program, lambda: None)
    Shortener(np.array([2**58, 2**58]))
    with pytest.raises(TooLong, match="too many copies"):
        Shortener(np.array([2**58, 2**58]), repeats=2)


def test_the_largest_sum_counts_copies_below_zero():
    model = ksa.Instance([1, -1], [2, -3], 1).model
    assert replace(lower(model), fewest=np.array([-5, 0])).largest_sum() == 13


def test_a_tighter_twin_of_the_capacity_is_still_a_capacity():
    def features(*rules):
        model = ksa.Instance([1, 1, 1], [1, 2, 3], 5, rules=rules).model
        return without_idle_sums(model.lowered(), lambda: None).features

    assert features("weight <= 4") == features("weight <= 5") == {"capacity"}
    assert features("weight = 4") == features("weight >= 5") == {"sums"}
