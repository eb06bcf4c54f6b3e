"""Random models that mix every option, at every magnitude that is accepted."""

from itertools import combinations

from tests.reference.rules import Case, can_be_packed, random_rule, total

DIGITS = [1, 1, 2, 6, 10, 11, 13, 15, 17, 18]


def random_column(generator, size, digits):
    most = 10**digits - 1
    draw = generator.choice(
        [
            lambda: generator.randint(1, most),
            lambda: generator.randint(-most // 2, most),
            lambda: generator.randint(1, 3) * (most // 4) + generator.randint(0, 3),
            lambda: generator.randint(0, 10 ** generator.randint(0, digits)),
        ]
    )
    return [draw() for _ in range(size)]


def random_table(generator, size, digits):
    columns = {
        "Value": random_column(generator, size, generator.choice([2, digits])),
        "Cost": random_column(generator, size, digits),
        "Staff": random_column(generator, size, generator.choice([1, digits])),
        "Team": generator.choices("ABC", k=size),
        "Kind": generator.choices("xy", k=size),
    }
    options = {"columns": columns, "names": [f"item {item}" for item in range(size)]}
    direction = generator.choice(["maximize", "maximize", "minimize"])
    return options | {direction: generator.choice(["Value", "Value", "Cost", "count"])}


def add_knapsacks(generator, options, tests):
    cost = options["columns"]["Cost"]
    rooms = [
        sum(weight for weight in cost if generator.random() < 0.4) + generator.randint(-1, 1)
        for _ in range(generator.randint(1, 3))
    ]
    options |= {"weights": cost, "knapsacks": rooms}
    tests[" ".join(f"--knapsack {room}" for room in rooms)] = lambda x: (
        total(cost, x) <= sum(rooms)
        and can_be_packed(
            [w for w, copies in zip(cost, x, strict=True) for _ in range(copies)], rooms
        )
    )


def random_mixture(generator):
    copies = generator.choice(["one", "one", "few", "huge", "unlimited"])
    has_knapsacks = generator.random() < 0.3
    size = generator.randint(2, 4 if copies != "one" else 6 if has_knapsacks else 9)
    options = random_table(generator, size, digits := generator.choice(DIGITS))
    rules = (
        random_rule(generator, options["columns"], size) for _ in range(generator.randint(1, 4))
    )
    tests, stock = dict(rules), [1] * size
    if copies == "few":
        stock = options["quantities"] = [generator.randint(0, 2) for _ in range(size)]
    elif copies != "one":
        tests["count <= 4"], stock = (lambda x: sum(x) <= 4), [4] * size
        options |= {"unlimited": True} if copies == "unlimited" else {"quantities": [10**15] * size}
    options["rules"] = list(tests)
    if has_knapsacks:
        add_knapsacks(generator, options, tests)
    if generator.random() < 0.3:
        pairs = [pair for pair in combinations(range(size), 2) if generator.random() < 0.5]
        amounts = random_column(generator, len(pairs), generator.choice([2, digits]))
        options["pairs"] = [(*pair, amount) for pair, amount in zip(pairs, amounts, strict=True)]
    return Case(options, tests, stock)
