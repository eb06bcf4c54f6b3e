"""The tests share these ways to read, random programs, and optima by brute force."""

import itertools
import warnings
from decimal import Decimal
from pathlib import Path

import pytest

from ksa.errors import InputError, KsaWarning
from ksa.formats.programs.lp.reader import read_lp
from ksa.formats.programs.lp.writer import lp_text
from ksa.formats.programs.mps.reader import read_mps
from ksa.formats.programs.mps.writer import mps_text
from ksa.formats.programs.program import Program, Row, Variable

INPUTS = Path(__file__).parent / "inputs"
READERS = {"lp": read_lp, "mps": read_mps}
WRITERS = {"lp": lp_text, "mps": mps_text}
NAMES = [
    *("tent", "tent", "tent_2", "Solar panels", "", " ", "Crème brûlée", "水", "🎒", "a\nEnd"),
    *("2x", "7", "e1", "E", "eggs", "info", "nanny", "inf", "free", "st", "s.t.", "End", "bin"),
    *("Max", "subject", "to", "RHS", "BND", "MARKER", "'MARKER'", "NAME", "obj", "constant"),
    *("RANGES", "OBJSENSE", "sos", "a+b<=3", "x[1,2]", "a\\b", "*", "$x", "long " * 200),
    *("Maxwell", "MINE", "ROWS", "int", "general", "S1", "FREE", "水" * 300),
]
BOUNDS = [(0, 1), (0, 1), (0, 3), (-2, 1), (-3, -1), (2, 2), (0, 0), (1, 3), (-1, 0)]


def read(kind, text):
    """Reads a text that must draw no warning."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return READERS[kind](text, "model")


def limits(program):
    return [(row.least, row.most) for row in program.rows]


def bounds(program):
    return {variable.name: (variable.least, variable.most) for variable in program.variables}


def random_program(generator):
    def number():
        return generator.choice([0, 1, generator.randint(-9, 9), tenths(), tenths()])

    def tenths():
        return Decimal(generator.randint(-90, 90)) / 10

    variables = []
    for _ in range(generator.choice([0, 1, 2, 3, 4, 4, 5, 5])):
        ends = (1, 0) if generator.random() < 0.02 else generator.choice(BOUNDS)
        variables.append(Variable(generator.choice(NAMES), *ends, number()))
    point = [generator.choice([each.least, each.most]) for each in variables]
    rows = []
    for _ in range(generator.randint(0, 4)):
        indices = generator.sample(range(len(variables)), generator.randint(0, len(variables)))
        weights = [number() for _ in indices]
        total = sum(weight * point[at] for at, weight in zip(indices, weights, strict=True))
        least, most = total - abs(number()), total + abs(number())
        ends = generator.choice([(least, most), (None, most), (least, None), (total, total)])
        if generator.random() < 0.06:
            ends = generator.choice([(most + 1, least), (None, None), (most + 1, None)])
        rows.append(Row(generator.choice(NAMES), indices, weights, *ends))
    notes = generator.sample(NAMES, 2)
    return Program(
        generator.choice(NAMES), variables, rows, generator.random() < 0.5, number(), notes
    )


def optimum(program):
    """Gives None if no choice is feasible."""
    values = []
    for point in itertools.product(*(range(v.least, v.most + 1) for v in program.variables)):
        if all(_keeps(row, point) for row in program.rows):
            pairs = zip(program.variables, point, strict=True)
            values.append(program.constant + sum(each.cost * count for each, count in pairs))
    return (min if program.minimizes else max)(values, default=None)


def _keeps(row, point):
    total = sum(weight * point[at] for at, weight in zip(row.variables, row.weights, strict=True))
    return (row.least is None or row.least <= total) and (row.most is None or total <= row.most)


def refusal(kind, text):
    with pytest.raises(InputError) as caught:
        read(kind, text)
    return str(caught.value)


def doubted(kind, text, words):
    """Reads a text that must draw one warning, with these words."""
    with pytest.warns(KsaWarning, match=words) as caught:
        program = READERS[kind](text, "model")
    assert len(caught) == 1
    return program
