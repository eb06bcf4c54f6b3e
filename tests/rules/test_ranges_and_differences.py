import random
from itertools import product

import pytest

import ksa


def test_they_agree_with_brute_force():
    generator = random.Random(0)
    for _ in range(40):
        amounts = generator.sample(range(5, 90), 6)
        sides = ["in", "out", *generator.choices(["in", "out", "own"], k=4)]
        low, target = generator.randint(0, 80), generator.randint(-50, 90)
        signs = [{"in": 1, "out": -1, "own": 0}[side] for side in sides]
        nets = [
            sum(a * sign * x for a, sign, x in zip(amounts, signs, choice, strict=True))
            for choice in product((0, 1), repeat=6)
            if low <= sum(a * x for a, x in zip(amounts, choice, strict=True)) <= low + 90
        ]
        net = "Amount where Side is in - Amount where Side is out"
        rule = generator.choice(
            [f"{low} <= Amount <= {low + 90}", f"{low + 90} >= Amount >= {low}"]
        )
        table = {"columns": {"Amount": amounts, "Side": sides}, "rules": [rule]}
        assert ksa.solve(ksa.Instance(**table, maximize=net)).profit == max(nets)
        nearest = ksa.solve(ksa.Instance(**table, closest=f"{net} = {target}"))
        assert nearest.profit == min(abs(one - target) for one in nets)


@pytest.mark.parametrize(
    ("rules", "idle"),
    [
        (["Cost <= 5", "Cost <= 9"], "Cost <= 9"),
        (["Cost >= 2", "cost >= 3"], "Cost >= 2"),
        (["Cost >= 2", "Cost <= 9"], None),
        (["Cost <= 5", "Cost where Team is Ops <= 4"], None),
    ],
)
def test_a_looser_rule_on_the_same_sum_is_warned_of(heard, rules, idle):
    _, said = heard("Team,Value,Cost\nOps,1,3\nSales,2,4\nOps,5,1\n", maximize="Value", rules=rules)
    assert (f"{idle!r} does nothing" in said) if idle else not said


def test_a_looser_rule_beside_the_capacity_is_warned_of(heard):
    assert "does nothing" in heard("Value,Cost\n1,3\n2,4\n", capacity=5, rule="Cost <= 9")[1]
