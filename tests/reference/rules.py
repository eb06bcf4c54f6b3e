"""Random tables and rules. Each rule comes with a plain test of it, for brute force."""

import itertools
import operator
from typing import NamedTuple

SENSES = {"<=": operator.le, ">=": operator.ge, "=": operator.eq}


class Case(NamedTuple):
    options: dict  # of ksa.Instance
    tests: dict  # by the rule's text: whether these counts keep it
    stock: list

    def value(self, counts):
        title = self.options.get("minimize") or self.options["maximize"]
        own = sum(counts) if title == "count" else total(self.options["columns"][title], counts)
        return own + sum(q for a, b, q in self.options.get("pairs", ()) if counts[a] and counts[b])

    def choices(self, rules=None):
        tests = [self.tests[rule] for rule in (self.tests if rules is None else rules)]
        every = itertools.product(*(range(copies + 1) for copies in self.stock))
        return [counts for counts in every if all(test(counts) for test in tests)]

    def ranked_values(self):
        return sorted(map(self.value, self.choices()), reverse="maximize" in self.options)


def total(column, counts):
    return sum(map(operator.mul, column, counts))


def can_be_packed(weights, capacities):
    if not weights:
        return min(capacities) >= 0
    first, *rest = weights
    return any(
        can_be_packed(
            rest, [room - first * (index == used) for index, room in enumerate(capacities)]
        )
        for used in range(len(capacities))
    )


def random_sum(generator, columns, size):
    title = generator.choice(["count", "Cost", "Staff"])
    values, text = [1] * size if title == "count" else columns[title], title
    groups = [range(size)]
    if has_groups := generator.random() < 0.4:
        text += " per Team"
    if generator.random() < 0.3:
        kind = generator.choice(columns["Kind"])
        text += f" where Kind is {kind}"
        groups = [[item for item in range(size) if columns["Kind"][item] == kind]]
    if has_groups:
        teams = sorted(set(columns["Team"]))
        groups = [[item for item in groups[0] if columns["Team"][item] == team] for team in teams]
    limit = sum(values[item] for item in groups[0] if generator.random() < 0.5)
    sign = generator.choice(["<=", "<=", ">=", "="])
    return f"{text} {sign} {limit}", lambda x: all(
        SENSES[sign](sum(values[item] * x[item] for item in group), limit) for group in groups
    )


def random_rule(generator, columns, size):
    a, b = generator.sample(range(size), 2)
    marked = [item for item in range(size) if columns["Kind"][item] == columns["Kind"][a]]
    others = [
        (f"include item {a}", lambda x: x[a] > 0),
        (f"exclude item {a}", lambda x: x[a] == 0),
        (f"include where Kind is {columns['Kind'][a]}", lambda x: all(x[i] for i in marked)),
        (f"item {a} requires item {b}", lambda x: not x[a] or x[b] > 0),
        (f"item {a} excludes item {b}", lambda x: not (x[a] and x[b])),
    ]
    return (
        random_sum(generator, columns, size)
        if generator.random() < 0.6
        else generator.choice(others)
    )


def random_case(generator, shape):
    size = generator.randint(2, 4 if (has_copies := generator.random() < 0.3) else 7)
    low = 1 if shape in ("knapsacks", "unlimited") else generator.choice([0, 0, -8])
    columns = {
        "Value": [generator.randint(generator.choice([0, -9]), 30) for _ in range(size)],
        "Cost": [generator.randint(low, 20) for _ in range(size)],
        "Staff": [generator.randint(0, 3) for _ in range(size)],
        "Team": generator.choices("ABC", k=size),
        "Kind": generator.choices("xyz", k=size),
    }
    options = {"columns": columns, "names": [f"item {item}" for item in range(size)]}
    options[generator.choice(["maximize", "maximize", "minimize"])] = generator.choice(
        ["Value", "Value", "count"]
    )
    stock = [generator.randint(0, 3) if has_copies else 1 for _ in range(size)]
    cost, limit = columns["Cost"], generator.randint(0, 50)
    tests = dict(random_rule(generator, columns, size) for _ in range(generator.randint(1, 4)))
    if shape in ("groups", "one row"):
        tests = {
            text: test for text, test in tests.items() if text.startswith(("include", "exclude"))
        }
        sign = generator.choice(["<=", ">="] + ["="] * (shape == "one row"))
        tests[f"Cost {sign} {limit}"] = lambda x: SENSES[sign](total(cost, x), limit)
    if shape == "groups":
        each, teams = generator.choice(["<=", "="]), columns["Team"]
        tests[f"count per Team {each} 1"] = lambda x: all(
            SENSES[each](total([team == one for team in teams], x), 1) for one in teams
        )
    if shape == "unlimited":
        most = 3 if size > 4 else 5
        tests[f"count <= {most}"], stock = (lambda x: sum(x) <= most), [most] * size
        options["unlimited"] = True
    elif has_copies:
        options["quantities"] = stock
    if shape == "knapsacks":
        tests = tests if generator.random() < 0.3 else {}
    options["rules"] = list(tests)
    if shape == "knapsacks":
        rooms = [generator.randint(0, 25) for _ in range(generator.randint(1, 3))]
        options |= {"weights": cost, "knapsacks": rooms}
        tests[f"knapsacks={rooms}"] = lambda x: (
            total(cost, x) <= sum(rooms)
            and can_be_packed(
                [weight for weight, copies in zip(cost, x, strict=True) for _ in range(copies)],
                rooms,
            )
        )
    return Case(options, tests, stock)
