"""These seeded models have the shapes that the special engines are for, and few enough choices."""

from tests.reference.mixtures import random_mixture
from tests.reference.rules import SENSES, Case, random_case, random_rule, total


def _table(generator, size, most):
    return {
        "Value": [generator.randint(-most // 9, most) for _ in range(size)],
        "Cost": [generator.randint(1, most) for _ in range(size)],
        "Staff": [generator.randint(1, 9) for _ in range(size)],
        "Team": generator.choices("ABCD", k=size),
        "Kind": generator.choices("xy", k=size),
    }


def textbook(generator):
    columns = _table(generator, size := generator.randint(1, 10), generator.choice([9, 10**6]))
    room = sum(columns["Cost"]) // 2
    options = {
        "columns": columns,
        "maximize": "Value",
        "weights": columns["Cost"],
        "capacity": room,
    }
    return Case(options, {"room": lambda x: total(columns["Cost"], x) <= room}, [1] * size)


def capacities(generator):
    columns = _table(generator, size := generator.randint(4, 10), 999)
    limits = {title: sum(columns[title]) // 2 for title in ("Cost", "Staff")}
    tests = {
        f"{title} <= {limit}": lambda x, title=title, limit=limit: total(columns[title], x) <= limit
        for title, limit in limits.items()
    }
    return Case({"columns": columns, "maximize": "Value", "rules": list(tests)}, tests, [1] * size)


def payment(generator):
    columns = _table(generator, size := generator.randint(6, 11), generator.choice([99, 10**9]))
    target = sum(generator.sample(columns["Cost"], 4)) + generator.choice([0, 0, 0, 1])
    way, goal, sign = generator.choice([
        ("maximize", "Cost", "<="), ("minimize", "Cost", ">="), ("minimize", "count", "="),
        ("maximize", "Value", "="),
    ])  # fmt: skip
    tests = dict(random_rule(generator, columns, size) for _ in range(generator.randint(0, 2)))
    tests[f"Cost {sign} {target}"] = lambda x: SENSES[sign](total(columns["Cost"], x), target)
    names = [f"item {item}" for item in range(size)]
    options = {"columns": columns, "names": names, way: goal, "rules": list(tests)}
    return Case(options, tests, [1] * size)


def any_shape(generator):
    shape = generator.choice(["any", "groups", "one row", "knapsacks", "knapsacks", None, None])
    if shape:
        return random_case(generator, shape)
    return generator.choice([textbook, capacities, payment, payment, random_mixture])(generator)
