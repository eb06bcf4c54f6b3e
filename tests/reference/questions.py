"""Seeded random tables and questions. Each rule comes with its meaning in plain Python, which
shares nothing with ksa's parser or its constraints."""

import operator
import random
from decimal import Context, Decimal
from fractions import Fraction
from itertools import permutations, product
from typing import NamedTuple

SENSES = {"<=": operator.le, ">=": operator.ge, "=": operator.eq}
COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
# Some hold the grammar's own words.
NUMBERS = ["Cost", "Average cost", "Net - tax", "Size (m)", "Share of mind", "Sales"]
TEAMS = ["Ops", "Sales", "R and D", "not yet", "In or out"]
ITEMS = [
    "Van",
    "Salt and pepper",
    "Salt",
    "This or that",
    "Web shop",
    "A-1",
    "Fill dirt",
    "Oil",
    "Z",
]
PLACES = ["G", "F", "C"]
_EXACT = Context(prec=99)


class Question(NamedTuple):
    columns: dict
    quantities: list | None
    options: dict
    allows: object  # takes the chosen rows, with one for each copy
    goals: list  # each gives a value of the chosen rows, and has a sign that makes more better

    def choices(self):
        """Each allowed one's counts, and its values."""
        rows = [
            dict(zip(self.columns, cells, strict=True))
            for cells in zip(*self.columns.values(), strict=True)
        ]
        for counts in product(*(range(most + 1) for most in self.quantities or [1] * len(rows))):
            chosen = [row for row, count in zip(rows, counts, strict=True) for _ in range(count)]
            if self.allows(chosen):
                yield counts, tuple(value(chosen) for value, _ in self.goals)

    def merit(self, values):
        return tuple(sign * value for value, (_, sign) in zip(values, self.goals, strict=True))


class _Asker:
    def __init__(self, seed):
        self.random = draw = random.Random(seed)
        has_copies = draw.random() < 0.25
        self.size = size = draw.randint(3, 5 if has_copies else 8)
        self.quantities = [draw.randint(0, 2) for _ in range(size)] if has_copies else None
        self.columns = {"Name": draw.sample(ITEMS, size)}
        for title in NUMBERS:
            unit = draw.choice([1, 1, Decimal("0.1"), Decimal("0.25")])
            least, most = draw.choice([(1, 3), (0, 9), (-4, 9), (1, 200), (-50, 200)])
            self.columns[title] = [unit * draw.randint(least, most) for _ in range(size)]
        self.columns["Mass"] = [draw.randint(0, 5) for _ in range(size)]
        self.columns["Team"] = draw.choices(draw.sample(TEAMS, 3), k=size)
        self.columns["Site"] = draw.choices("PQ", k=size)
        self.columns["Plays"] = [
            "/".join([*draw.sample(PLACES, draw.randint(1, 2)), *["U"] * draw.randint(0, 1)])
            for _ in range(size)
        ]
        self.rows = [
            dict(zip(self.columns, cells, strict=True))
            for cells in zip(*self.columns.values(), strict=True)
        ]
        self.sample = draw.sample(
            self.rows, draw.randint(1, min(size, 4))
        )  # limits lie near its own

    def factor(self, depth):
        kind = self.random.random()
        if kind < 0.1 and depth < 2:
            text, value = self.amount(depth + 1)
            number = self.random.randint(1, 3)
            return (
                f"(Mass * ({number} - ({text})))",
                lambda row: row["Mass"] * (number - value(row)),
            )
        if kind < 0.3:
            return "count", lambda row: 1
        title = self.random.choice(NUMBERS)
        return f'"{title}"' if kind > 0.9 else title, lambda row: Fraction(row[title])

    def term(self, depth):
        text, value = self.factor(depth)
        kind = self.random.random()
        if kind < 0.2:
            spelling, number = self.random.choice(
                [("2", 2), ("1.2", Fraction(6, 5)), ("30%", Fraction(3, 10))]
            )
            return (
                f"{spelling}{self.random.choice([' * ', '*'])}{text}",
                lambda row: number * value(row),
            )
        if kind < 0.3:
            other, its_value = self.factor(depth)
            return f"{text} * {other}", lambda row: value(row) * its_value(row)
        return text, value

    def amount(self, depth=0):
        text, value = self.term(depth)
        if self.random.random() < 0.7:
            return text, value
        (other, its_value), sign = self.term(depth), self.random.choice([1, -1])
        return (
            f"{text} {'+' if sign > 0 else '-'} {other}",
            lambda row: value(row) + sign * its_value(row),
        )

    def clause(self, depth):
        kind = self.random.random()
        if kind < 0.5:
            values = [
                row["Team"] for row in self.random.sample(self.rows, self.random.randint(1, 2))
            ]
            is_negated = kind < 0.15
            text = f"Team is {'not ' * is_negated}{' or '.join(values)}"
            return text, lambda row: (row["Team"] in values) != is_negated
        if kind < 0.6:
            place = self.random.choice(self.rows)["Plays"][0]
            return f"Plays has {place}", lambda row: place in row["Plays"]
        if kind < 0.7 and depth < 2:
            text, test = self.condition(depth + 1)
            return f"({text})", test
        (text, value), sign = self.amount(), self.random.choice(list(COMPARISONS))
        number = value(self.random.choice(self.rows))
        other, its_value = self.amount() if kind > 0.93 else (_text(number), lambda row: number)
        return f"{text} {sign} {other}", lambda row: COMPARISONS[sign](value(row), its_value(row))

    def condition(self, depth=0):
        texts, tests = zip(
            *(self.clause(depth) for _ in range(self.random.choice([1, 1, 2, 3]))), strict=True
        )
        word, joined = self.random.choice([("and", all), ("or", any)])
        return f" {word} ".join(texts), lambda row: joined(test(row) for test in tests)

    def where(self, chance=0.5):
        if self.random.random() >= chance:
            return "", lambda row: True
        text, test = self.condition()
        return f" where {text}", test

    def per(self, chance=0.3):
        if self.random.random() >= chance:
            return "", lambda rows: [rows]
        title = self.random.choice(["Team", "Site"])
        values = set(self.columns[title])
        return f" per {title}", lambda rows: [[r for r in rows if r[title] == v] for v in values]

    def limit(self, values):
        """A sign and a number that the sample's values roughly keep."""
        sign = self.random.choice(["<=", "<=", ">=", ">=", "="])
        number = (min if sign == ">=" else max)(values, default=1)
        number = Fraction(round(number * 10**4), 10**4) + self.random.choice([0, 0, 0, 0, 1, -1])
        return f"{sign} {_text(number)}", lambda value: SENSES[sign](value, number)

    def sum_rule(self):
        (text, value), (per, groups), (where, test) = self.amount(), self.per(), self.where()

        def sums(rows):
            return [sum(map(value, filter(test, group))) for group in groups(rows)]

        limit, holds = self.limit(sums(self.sample))
        return f"{text}{per}{where} {limit}", lambda rows: all(map(holds, sums(rows)))

    def two_sums_rule(self):
        (left, value), (right, its_value), (per, groups) = self.amount(), self.amount(), self.per()
        (where, test), (its_where, its_test) = self.where(), self.where()
        sign, more = self.random.choice(["<=", ">="] * 3 + ["="]), self.random.choice([0, 0, 1, -2])
        if more and any(mark in its_where for mark in "<>"):
            more = 0

        def holds(rows):
            own, other = (
                sum(map(value, filter(test, rows))),
                sum(map(its_value, filter(its_test, rows))),
            )
            return SENSES[sign](own, other + more)

        text = (
            f"{left}{per}{where} {sign} {right}{its_where}" + {0: "", 1: " + 1", -2: " - 2"}[more]
        )
        return text, lambda rows: all(map(holds, groups(rows)))

    def average_rule(self):
        (text, value), (per, groups), (where, test) = self.amount(), self.per(), self.where(0.3)
        by, weight = self.random.choice(
            [("", lambda row: 1), (" by Mass", lambda row: row["Mass"])]
        )

        def means(rows):
            parts = [list(filter(test, group)) for group in groups(rows)]
            parts = [(part, sum(map(weight, part))) for part in parts]
            return [
                Fraction(sum(value(r) * weight(r) for r in part)) / total
                for part, total in parts
                if total
            ]

        limit, holds = self.limit(means(self.sample))
        of = "of " * text.lstrip('"').startswith("Cost")  # or it is the title "Average cost"
        text = f"average {of}{text}{by}{per}{where} {limit}"
        return text, lambda rows: bool(means(rows)) and all(map(holds, means(rows)))

    def share_rule(self):
        (text, value), (per, groups) = self.amount(), self.per(0.5)
        where, test = self.where(0.3 if per else 1)

        def shares(rows):
            total = sum(map(value, rows))
            parts = (sum(map(value, filter(test, group))) for group in groups(rows))
            return [100 * Fraction(part) / total for part in parts] if total > 0 else []

        limit, holds = self.limit(shares(self.sample))
        return (
            f"share of {text}{per}{where} {limit}%",
            lambda rows: bool(shares(rows)) and all(map(holds, shares(rows))),
        )

    def fill_rule(self):
        slots = [self.random.choice(row["Plays"].split("/")) for row in self.sample]

        def holds(rows):
            orders = permutations(rows) if len(rows) == len(slots) else ()
            return any(
                all(s in r["Plays"] for s, r in zip(slots, order, strict=True)) for order in orders
            )

        return f"fill {', '.join(slots)} by Plays", holds

    def item_rule(self):
        first, *others = self.random.sample(self.columns["Name"], self.random.randint(2, 3))
        word, joined = self.random.choice([("or", any), ("and", all)])
        kind, listed = (
            self.random.choice(["requires"] * 3 + ["excludes", "include", "exclude"]),
            f" {word} ".join(others),
        )

        def holds(rows):
            names = {row["Name"] for row in rows}
            are_in = [name in names for name in others]
            is_met = joined(are_in) if kind in ("requires", "include") else not any(are_in)
            return is_met or (kind.endswith("s") and first not in names)

        return f"{first} {kind} {listed}" if kind.endswith("s") else f"{kind} {listed}", holds

    def exclusion(self):
        text, test = self.condition()
        return f"exclude where {text}", lambda rows: not any(map(test, rows))

    def goal(self):
        (text, value), (where, test) = self.amount(), self.where(0.2)
        return text + where, lambda rows: sum(map(value, filter(test, rows)))


def _text(number):
    return format(
        Decimal(round(Fraction(number) * 10**24)).scaleb(-24, _EXACT).normalize(_EXACT), "f"
    )


def question(seed):
    asker = _Asker(seed)
    draw = asker.random
    kinds = [asker.sum_rule, asker.two_sums_rule, asker.average_rule, asker.share_rule]
    kinds += [asker.fill_rule, asker.item_rule, asker.exclusion]
    rules = [kind() for kind in draw.sample(kinds, draw.choice([1, 1, 2, 3]))]
    options = {"rules": [text for text, _ in rules]}
    text, value = asker.goal()
    if (way := draw.choice(["maximize", "minimize", "closest"])) == "closest":
        target = value(asker.sample) + draw.choice([0, 1, Fraction(1, 2), Fraction(-7, 8), 30])
        options[way], goals = (
            f"{text} = {_text(target)}",
            [(lambda rows: abs(value(rows) - target), -1)],
        )
    else:
        options[way], goals = text, [(value, 1 if way == "maximize" else -1)]
    for _ in range(draw.choice([0, 0, 1, 2])):
        (text, tie), way = asker.goal(), draw.choice(["maximize", "minimize"])
        options.setdefault("then", []).append((way, text))
        goals.append((tie, 1 if way == "maximize" else -1))
    return Question(
        asker.columns,
        asker.quantities,
        options,
        lambda rows: all(holds(rows) for _, holds in rules),
        goals,
    )
