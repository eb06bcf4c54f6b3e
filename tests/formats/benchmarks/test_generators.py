import math

import pytest

from ksa.formats.benchmarks.builtin import builtin_path
from ksa.formats.benchmarks.generators import CLASSES, PAPER_SIZES, generate

# Pisinger's definitions, for R = 1000.
RULES = {
    "paper": lambda p, w: 50 <= p <= 100 and 5 <= w <= 20,
    "uncorrelated": lambda p, w: 1 <= p <= 1000 and 1 <= w <= 1000,
    "weakly-correlated": lambda p, w: p >= 1 and abs(p - w) <= 100,
    "strongly-correlated": lambda p, w: p == w + 100,
    "inverse-strongly-correlated": lambda p, w: w == p + 100 and 1 <= p <= 1000,
    "almost-strongly-correlated": lambda p, w: abs(p - w - 100) <= 2,
    "subset-sum": lambda p, w: p == w,
    "similar-weights": lambda p, w: 100_000 <= w <= 100_100 and 1 <= p <= 1000,
    "multiple-strongly-correlated": lambda p, w: p == w + (200 if w % 6 else 300),
    "profit-ceiling": lambda p, w: p == 3 * math.ceil(w / 3),
    "circle": lambda p, w: 0 <= 2 / 3 * math.sqrt(4e6 - (w - 2000) ** 2) - p + 1e-9 < 1,
}


@pytest.mark.parametrize("kind", CLASSES)
def test_a_class_follows_its_definition(kind):
    instance = generate(kind, 2000, seed=3)
    items = list(zip(instance.profits, instance.weights, strict=True))
    if kind.startswith("spanner"):
        assert len({(p // math.gcd(p, w), w // math.gcd(p, w)) for p, w in items}) == 2
        assert len(set(items)) == 20
    else:
        assert all(RULES[kind](*item) for item in items)
    assert instance.capacity == sum(instance.weights) // 2
    assert instance.weights == generate(kind, 2000, seed=3).weights
    assert instance.weights != generate(kind, 2000, seed=4).weights


@pytest.mark.parametrize("name", PAPER_SIZES)
def test_the_papers_recipe_recreates_the_shipped_files(command, name):
    assert command("generate", name).out.encode() == builtin_path(name).read_bytes()
