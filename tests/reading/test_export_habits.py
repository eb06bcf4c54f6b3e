"""A clean table in several habits of real exports keeps its optimum, or the cause is named."""

import csv
import io
import random
from dataclasses import dataclass, field
from datetime import date
from itertools import product

import pytest

import ksa

TASKS = "Reset link", "Show cart total", "Audit log", "Bulk edit", "Dark mode", "Export", "Fee"
BY_CHANCE = "may be a total"  # where the cart's cost happens to be the sum of its neighbours'
LAST_DAY = date(2031, 4, 20)


@dataclass
class Export:
    """Holds the truth, and the columns and options that state it in the file."""

    values: list
    costs: list
    budget: int
    columns: list  # of a title and its cells
    rules: list
    options: dict = field(default_factory=lambda: {"maximize": "Value"})
    tests: list = field(default_factory=list)
    above: list = field(default_factory=list)
    below: list = field(default_factory=list)
    remarks: set = field(default_factory=set)  # which may be said of a right reading
    causes: set = field(default_factory=set)  # of which one must be said, since none is right

    @property
    def size(self):
        return len(self.values)

    def column(self, start):
        return next(column for column in self.columns if column[0].startswith(start))

    def optimum(self):
        def total(numbers, choice):
            return sum(number for number, taken in zip(numbers, choice, strict=True) if taken)

        return max(
            total(self.values, choice)
            for choice in product((0, 1), repeat=self.size)
            if total(self.costs, choice) <= self.budget and all(test(choice) for test in self.tests)
        )


def keys(export, generator):
    title, shape = generator.choice([("Issue key", "WEB-{}"), ("No.", "{}"), ("ID", "10{}")])
    export.columns.append([title, ids := [shape.format(n + 1) for n in range(export.size)]])
    barred, first, *others = generator.sample(range(export.size), 4)
    names = generator.choice([ids, export.column("Summary")[1]])
    export.rules.append(f"exclude {names[barred]}")
    cells = [generator.choice(["", "none", "n/a", "-"]) for _ in ids]
    joint = generator.choice([" or ", "\n", "; "])
    cells[first] = joint.join(ids[other] for other in others)
    export.columns.append(["Depends on", cells])
    export.options["requires_column"] = "Depends on"
    enough = any if joint == " or " else all
    export.tests.append(lambda x: not x[barred] and (not x[first] or enough(x[i] for i in others)))


def dates(export, generator):
    days = [date(2031, 4, generator.randint(13, 28)) for _ in export.values]
    shape = generator.choice(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d %b %Y", "%d/%b/%y 9:30 AM"])
    export.columns.append(["Created", [day.strftime(shape) for day in days]])
    export.rules.append(f"exclude where Created > {LAST_DAY}")
    export.tests.append(lambda x: not any(x[i] for i, day in enumerate(days) if day > LAST_DAY))


def repeated_labels(export, generator):
    barred, columns = generator.randrange(export.size), []
    for _ in range(3):
        columns.append(["Labels", generator.choices(["", "auth", "admin"], k=export.size)])
    generator.choice(columns)[1][barred] = "blocked"
    export.columns += columns
    export.rules.append("exclude where Labels has blocked")
    export.tests.append(lambda x: not x[barred])


def constant_columns(export, generator):
    for title, cell in ("Project name", "Portal"), ("Currency", "EUR"):
        export.columns.append([title, [cell] * export.size])


def line_breaks(export, generator):
    notes = ["", "ask first", "two\nlines", "a list:\n\n- one, two"]
    export.columns.append(["Notes", generator.choices(notes, k=export.size)])


def units_in_titles(export, generator):
    export.column("Value")[0] += generator.choice([" (\u20ac)", " [points]"])


def credit_marks(export, generator):
    cells = export.column("Value")[1]
    export.values[0] *= -1
    cells[:] = [f"{cell}.00 {'CR' if n else 'DR'}" for n, cell in enumerate(cells)]
    export.remarks.add("CR count as positive")


def title_lines(export, generator):
    export.above = [["Backlog export"], ["Generated", "2031-05-01"], []]


def totals_row(export, generator):
    export.below = ["Total"]
    export.options["totals"] = "skip"
    export.remarks.add("skipped as totals")


def mixed_currencies(export, generator):
    export.columns.append(["Cost currency", [["EUR", "CHF"][n % 2] for n in range(export.size)]])
    export.causes.add("'Cost currency'")


def mixed_scales(export, generator):
    cells = export.column("Cost")[1]
    cells[1:] = [f"{cell}k" for cell in cells[1:]]
    cells[0] = "0.9"
    export.causes.add("0.9")


HABITS = keys, dates, repeated_labels, constant_columns, line_breaks, units_in_titles
HABITS += credit_marks, title_lines, totals_row


def dressed(generator):
    size = generator.randint(5, 7)
    values, costs = generator.sample(range(11, 90), size), generator.sample(range(11, 40), size)
    columns = [["Summary", generator.sample(TASKS, size)]]
    columns += [["Value", list(map(str, values))], ["Cost", list(map(str, costs))]]
    export = Export(values, costs, budget := sum(costs) // 2, columns, [f"Cost <= {budget}"])
    habits = generator.sample(HABITS, generator.randint(2, 6))
    for habit in habits + [generator.choice([mixed_currencies, mixed_scales])] * (size == 7):
        habit(export, generator)
    if export.causes:  # a row that is excluded can do no harm
        del export.rules[1:]
    generator.shuffle(export.columns)
    return export


def as_text(export, generator):
    titles, columns = zip(*export.columns, strict=True)
    sums = {"Summa": "Total", "Value": sum(export.values), "Cost": sum(export.costs)}
    last = [[sums.get(title[:5], "") for title in titles]] * bool(export.below)
    rows = [*export.above, titles, *zip(*columns, strict=True), *last]
    quoting = generator.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(
        text := io.StringIO(), delimiter=generator.choice(",;\t"), quoting=quoting
    ).writerows(rows)
    return text.getvalue()


@pytest.mark.parametrize("seed", range(4))
def test_the_optimum_stays_or_the_cause_is_named(heard, seed):
    generator, coincidences = random.Random(seed), 0
    for _ in range(50):
        export = dressed(generator)
        text = as_text(export, generator)
        instance, said = heard(text, rules=export.rules, **export.options)
        if export.causes:
            assert any(cause in said for cause in export.causes), (text, export.rules, said)
            continue
        coincidences += BY_CHANCE in said
        for line in (line for line in said.splitlines() if BY_CHANCE not in line):
            assert any(remark in line for remark in export.remarks), (text, export.rules, line)
        assert instance.names == tuple(export.column("Summary")[1]), text
        assert ksa.solve(instance).profit == export.optimum(), (text, export.rules)
    assert coincidences < 3
