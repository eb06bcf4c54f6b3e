"""A clean table, dressed at random, gives the same numbers or a doubt that names the dressing."""

import csv
import io
import random

import pytest

from tests.conftest import need

TITLES = [
    ("Item", "Weight", "Value"),
    ("Project", "Investment", "NPV"),
    ("Player", "Salary", "Points"),
    ("Gegenstand", "Gewicht", "Wert"),
    ("Objet", "Coût", "Valeur"),
    ("Proyecto", "Peso", "Beneficio"),
]
NAMES = "Boiler", "Roof repair", "Café", "Lift 2", "3D printer", "Van, used", "Cap", "Shed"
SPELLINGS = [
    str,
    lambda number: f"{number} kg",
    lambda number: f"${number}",
    lambda number: f"{number / 1000:g}k" if number % 100 == 0 else str(number),
    lambda number: f"{number}%",
]
# A further column, and the words of the doubt that it may draw.
EXTRAS = [("Owner", "Ann", None), ("In stock", "3", "copies"), ("Team size", "4", "Team size")]


def as_csv(rows, delimiter):
    csv.writer(stream := io.StringIO(), delimiter=delimiter).writerows(rows)
    return stream.getvalue()


def as_markdown(rows, top):
    lines = [f"| {' | '.join(row)} |" if any(row) else "" for row in rows]
    return "\n".join([*lines[: top + 1], "|---|--:|", *lines[top + 1 :]])


def as_aligned(rows, generator):
    pad = generator.choice([str.ljust, str.rjust])
    widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
    return "\n".join("".join(map(pad, row, widths)) for row in rows)


def as_xlsx(rows):
    book, stream = need("openpyxl").Workbook(), io.BytesIO()
    for row in rows:
        book.active.append([int(cell) if cell.isdigit() else cell or None for cell in row])
    book.save(stream)
    return stream.getvalue()


def dressed(generator):
    """Gives the file, its options, its (weight, profit) pairs, and the doubts that it may draw."""
    sometimes = lambda: generator.random() < 0.3  # noqa: E731
    names = generator.sample(NAMES, generator.randint(4, 8))
    pairs = [(generator.randrange(50, 2000, 25), generator.randint(10, 999)) for _ in names]
    spell, options, doubts = generator.choice(SPELLINGS), {}, set()
    header = list(generator.choice(TITLES))
    body = [
        [name, spell(weight), str(profit)]
        for name, (weight, profit) in zip(names, pairs, strict=True)
    ]
    if sometimes():
        title, cell, doubt = generator.choice(EXTRAS)
        header, body, doubts = [*header, title], [[*row, cell] for row in body], doubts | {doubt}
    if sometimes():
        body.insert(generator.randrange(len(body)), ["Outdoors"])
        doubts.add("left out")
    if spell is str and sometimes():
        body.insert(0, ["", "kg", "EUR"])
    above = [["Plan for 2027"], []] * sometimes()
    if sometimes():
        options["capacity"] = spell(2500)
    else:
        generator.choice([above, body]).extend([[], ["Budget", spell(2500)], []])
    body += [[], ["* Prices are estimates"]] * sometimes()
    if sometimes():
        options |= {"weight_column": 2, "profit_column": 3}
    rows = [(row + [""] * 4)[: len(header)] for row in (*above, header, *body)]
    content = generator.choice(
        [
            lambda: as_csv(rows, generator.choice(",;\t")),
            lambda: as_csv(rows, ",").encode(generator.choice(["utf-8-sig", "utf-16"])),
            lambda: as_markdown(rows, len(above)),
            lambda: as_aligned(rows, generator),
            lambda: as_xlsx(rows),
        ]
    )()
    return content, options, pairs, doubts - {None}


@pytest.mark.parametrize("seed", range(8))
def test_the_answer_is_the_same_or_a_doubt_is_named(heard, seed):
    generator, quiet = random.Random(seed), 0
    for _ in range(50):
        content, options, pairs, doubts = dressed(generator)
        instance, said = heard(content, **options)
        assert all(any(doubt in line for doubt in doubts) for line in said.splitlines()), content
        if "Team size" not in said:
            assert instance is not None, said
            assert list(zip(instance.weights, instance.profits, strict=True)) == pairs, content
            assert instance.capacity == 2500, content
        quiet += not said
    assert quiet > 3
