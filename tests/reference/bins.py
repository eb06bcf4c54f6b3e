"""Brute force solves small cases of bins, and shares nothing with ksa but the rules' words."""

import math
from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import product

import ksa


@dataclass
class Case:
    columns: dict  # Name, Size, Volume, Team, Material, Risk, Profit and Qty
    limits: list  # the titles that a bin limits
    kinds: list = field(default_factory=list)  # as rows of a table of stock
    options: dict = field(default_factory=dict)
    rules: list = field(default_factory=list)  # each as its text and a test of one load

    def rows(self, load):
        return [{title: own[item] for title, own in self.columns.items()} for item in load]

    def instance(self):
        options = dict(self.options, rules=[text for text, _ in self.rules])
        if "knapsacks" in options:
            return ksa.load(self.columns, weight_column="Size", **options)
        if "into" in options:
            return ksa.load(self.columns, size_column="Size", **options)
        if "Name" in self.kinds[0]:
            return ksa.load(self.columns, bins=self.kinds, **options)
        limits = [self.kinds[0][title] for title in self.limits]
        return ksa.load(self.columns, bin=limits, bin_column=self.limits, **options)

    def keeps_the_rules(self, load):
        return all(holds(self.rows(load)) for _, holds in self.rules)

    def fits(self, load, kind):
        rows, options = self.rows(load), self.options
        lost = options.get("trim", 0) + options.get("kerf", 0) * (len(rows) - 1)
        for title in self.limits:
            if total(rows, title) + Fraction(lost) * (title == "Size") > kind[title]:
                return False
        materials = {row["Material"] for row in rows} | ({kind.get("Material")} - {None, ""})
        return "by" not in options or len(materials) == 1

    def cost(self, kind):
        return kind.get("Cost", kind["Size"]) if "Name" in kind else 1


def total(rows, title):
    return sum(Fraction(row[title]) for row in rows)


def _loads(left, must_have_the_first=True):
    """Yields each load of what is left, with what it leaves."""
    first = next(at for at, count in enumerate(left) if count)
    for counts in product(*(range(count + 1) for count in left)):
        if counts[first] or (any(counts) and not must_have_the_first):
            load = tuple(item for item, count in enumerate(counts) for _ in range(count))
            yield load, tuple(a - b for a, b in zip(left, counts, strict=True))


def least_cost(case):
    keeps = cache(case.keeps_the_rules)
    fits = cache(lambda load, at: case.fits(load, case.kinds[at]))

    @cache
    def best(left, stock):
        costs = [math.inf if any(left) else 0]
        for load, rest in _loads(left) if any(left) else ():
            for at, kind in enumerate(case.kinds):
                if stock[at] and fits(load, at) and keeps(load):
                    fewer = (*stock[:at], stock[at] - 1, *stock[at + 1 :])
                    costs.append(Fraction(case.cost(kind)) + best(rest, fewer))
        return min(costs)

    stock = [kind.get("Quantity") for kind in case.kinds]
    return best(tuple(case.columns["Qty"]), tuple(math.inf if q is None else q for q in stock))


def balance_of(sums, case):
    sums = [*sums, *[0] * (case.options["into"] - len(sums))]
    aim = case.options.get("balance", "largest")
    return {"largest": max(sums), "smallest": min(sums), "spread": max(sums) - min(sums)}[aim]


def best_balance(case):
    """No group stays empty while another holds what could be parted."""
    keeps = cache(case.keeps_the_rules)

    @cache
    def ends(left, groups):
        if not any(left) or not groups:
            return set() if any(left) or groups else {()}
        loads = ((load, rest) for load, rest in _loads(left) if keeps(load))
        found = ((total(case.rows(load), "Size"), rest) for load, rest in loads)
        sums = ((own, *more) for own, rest in found for more in ends(rest, groups - 1))
        return {(min(own), max(own)) for own in sums}

    copies, into = tuple(case.columns["Qty"]), case.options["into"]
    units = sum(copies) - sum(
        sum(copies[item] for item in holds.together) - 1
        for _, holds in case.rules
        if hasattr(holds, "together")
    )
    groups = min(into, units)
    values = [balance_of([low] * (groups - 1) + [high], case) for low, high in ends(copies, groups)]
    pick = max if case.options.get("balance") == "smallest" else min
    return pick(values, default=math.inf)


def most_profit(case):
    keeps = cache(case.keeps_the_rules)

    @cache
    def best(left, rooms):
        if not rooms or not any(left):
            return 0
        profits = [best(left, rooms[1:])]
        for load, rest in _loads(left, must_have_the_first=False):
            if total(case.rows(load), "Size") <= rooms[0] and keeps(load):
                profits.append(total(case.rows(load), "Profit") + best(rest, rooms[1:]))
        return max(profits)

    return best(tuple(case.columns["Qty"]), tuple(case.options["knapsacks"]))


def value_of_plan(case, result):
    """Checks a plan from its listed bins alone, and gives its value."""
    placed, uses, values = Counter(), Counter(), []
    for load in result.bins:
        assert load.items
        assert case.keeps_the_rules(load.items)
        placed.update(list(load.items) * load.times)
        used = [total(case.rows(load.items), title) for title in case.limits]
        assert used == list(map(Fraction, load.used if case.limits[1:] else [load.used]))
        if "into" in case.options:
            values += used * load.times
            continue
        (kind,) = (kind for kind in case.kinds if kind.get("Name") == load.kind)
        uses[load.kind] += load.times
        assert case.fits(load.items, kind)
        assert kind.get("Quantity") is None or uses[load.kind] <= kind["Quantity"]
        values += [Fraction(case.cost(kind))] * load.times
    assert [placed[item] for item in range(len(case.columns["Qty"]))] == case.columns["Qty"]
    assert len({(load.kind, tuple(load.items)) for load in result.bins}) == len(result.bins)
    return balance_of(values, case) if "into" in case.options else sum(values)


def _number(random, scale, low, high):
    """Gives a number whose last digit matters too, since the scale may have many."""
    noise = random.choice([-1, 0, 0, 1]) * isinstance(scale, int) * (scale > 1)
    return max(random.randint(low, high) * scale + noise, 0)


def _rules(random, columns, scale):
    names, copies = columns["Name"], columns["Qty"]
    a, b = random.sample(range(len(names)), 2)
    few, size = random.randint(1, 3), _number(random, scale, 3, 14)

    def has(rows, item):
        return sum(row["Name"] == names[item] for row in rows)

    def together(rows):
        return (has(rows, a), has(rows, b)) in ((0, 0), (copies[a], copies[b]))

    def of_team(rows):
        return [row for row in rows if row["Team"] == columns["Team"][a]]

    together.together, team = (a, b), columns["Team"][a]
    return [
        (f"count per bin <= {few}", lambda rows: len(rows) <= few),
        ("count per bin >= 2", lambda rows: len(rows) >= 2),
        (f"{names[a]} apart from {names[b]}", lambda rows: not (has(rows, a) and has(rows, b))),
        (f"{names[a]} together with {names[b]}", together),
        (
            f"Size per knapsack where Team is {team} <= {size}",
            lambda rows: total(of_team(rows), "Size") <= size,
        ),
        (f"count per group where Team is {team} >= 1", lambda rows: bool(of_team(rows))),
        (
            f"count per bin per Team <= {few}",
            lambda rows: max(Counter(row["Team"] for row in rows).values()) <= few,
        ),
        (
            f"count distinct Team per bin <= {few}",
            lambda rows: len({row["Team"] for row in rows}) <= few,
        ),
        ("average Risk per bin <= 3", lambda rows: total(rows, "Risk") <= 3 * len(rows)),
        ("2 <= Risk per bin <= 9", lambda rows: 2 <= total(rows, "Risk") <= 9),
        (
            f"share of count per bin where Team is {team} <= 50%",
            lambda rows: 2 * len(of_team(rows)) <= len(rows),
        ),
    ]


def random_case(random, question, most_pieces=8):
    """Mixes all options for the question "pack", "split" or "choose"."""
    size, scale = random.randint(2, 6), random.choice([1, 1, Decimal("0.05"), 10**6, 10**13])
    copies = [1] * size
    for _ in range(random.choice([0, most_pieces - size])):
        copies[random.randrange(size)] += 1
    columns = {
        "Name": [f"item {letter}" for letter in "ABCDEF"[:size]],
        "Size": [_number(random, scale, random.choice([0, 2, 2]), 11) for _ in range(size)],
        "Volume": [random.randint(0, 6) for _ in range(size)],
        "Team": [random.choice(["red", "blue", "green"]) for _ in range(size)],
        "Material": [random.choice(["oak", "oak", "pine"]) for _ in range(size)],
        "Risk": [random.randint(-1, 5) for _ in range(size)],
        "Profit": [random.randint(-2, 20) for _ in range(size)],
        "Qty": copies,
    }
    rules = random.sample(_rules(random, columns, scale), random.choice([0, 0, 1, 1, 2]))
    case = Case(
        columns, ["Size"], rules=rules, options={"totals": "keep", "quantity_column": "Qty"}
    )
    if question == "split":
        case.options["into"] = random.randint(1, 4)
        case.options["balance"] = random.choice(["largest", "smallest", "spread"])
    elif question == "choose":
        case.options["knapsacks"] = [
            _number(random, scale, 4, 18) for _ in range(random.randint(2, 3))
        ]
        if any(hasattr(holds, "together") for _, holds in rules):
            columns["Qty"][:] = [1] * size
    else:
        _add_stock(random, case, scale)
    return case


def _add_stock(random, case, scale):
    for option in "kerf", "trim", "keep":
        if random.random() < 0.3:
            case.options[option] = random.randint(0, 4 if option == "keep" else 2) * scale
    if random.random() < 0.3:
        case.options["by"] = "Material"
    case.limits += ["Volume"] * (random.random() < 0.3)
    has_costs, has_materials = random.random() < 0.7, random.random() < 0.6
    for number in range(kinds := random.choice([0, 0, 1, 2, 3]) or 1):
        kind = {"Size": _number(random, scale, 10, 24), "Volume": random.randint(5, 12)}
        kind = {title: kind[title] for title in case.limits}
        if kinds > 1 or random.random() < 0.2:
            kind |= {"Name": f"kind {number}", "Quantity": random.choice([None, None, 0, 1, 2, 3])}
            kind |= {"Cost": Decimal(random.randint(0, 40)) / 4} if has_costs else {}
            if has_materials and "by" in case.options:
                kind["Material"] = random.choice(["oak", "pine", ""])
        case.kinds.append(kind)


def most_in_a_bin(prices, sizes, copies, room):
    """Gives the most that one bin can hold in prices."""
    best = {0: 0}
    for price, size, count in zip(prices, sizes, copies, strict=True):
        for _ in range(count):
            for used, worth in list(best.items()):
                if used + size <= room and best.get(used + size, -1) < worth + price:
                    best[used + size] = worth + price
    return max(best.values())
