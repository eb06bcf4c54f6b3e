"""The reference's draws against independent truth. The kernels must equal the reference."""

import math
from itertools import islice

import numpy as np
import pytest

from tests.reference import draws

KNOWN_ANSWERS = [  # cuRAND's first eight words for (seed, subsequence)
    (0, 0, "6627e8d5 e169c58d bc57ac4c 9b00dbd8 f8e4cca4 5cb200db b1a574eb 097eff67"),
    (0, 1, "844515e1 f08d6eaa 0f19c053 83f875f0 ca7cf69e d9c77ded 7e66d954 6d658f40"),
    (
        0x0123456789ABCDEF,
        1048575,
        "94f0d975 c27e2d25 e8596cfb d150fd86 855a9625 a2e97c54 f72e4ee3 1aff8139",
    ),
    (
        0x0123456789ABCDEF,
        4294967301,
        "cfd2f5e7 f4e5149d c7817312 e68f8aec 0d992365 3778de19 f14c1401 1e90b0a5",
    ),
]


@pytest.mark.parametrize(("seed", "chain", "words"), KNOWN_ANSWERS)
def test_the_stream_is_curands(seed, chain, words):
    assert " ".join(f"{word:08x}" for word in islice(draws.stream(seed, chain), 8)) == words


@pytest.mark.parametrize("temperature", [0.3, 1.02, 17.0, 1000.0, 3e12])
@pytest.mark.parametrize("share", [0.001, 0.1, 0.7, 1, 2.5, 9])
def test_a_loss_passes_with_the_metropolis_probability(temperature, share):
    loss = math.ceil(share * temperature)
    passing, failing = 0, 2**32
    while failing - passing > 1:
        middle = (passing + failing) // 2
        if draws.tolerance(middle, temperature) >= loss:
            passing = middle
        else:
            failing = middle
    assert failing / 2**32 == pytest.approx(math.exp(-loss / temperature), abs=1e-5)


@pytest.mark.parametrize(("outside", "inside"), [(3, 7), (64, 64), (512, 512), (1000, 24)])
def test_one_word_gives_independent_picks_and_an_unbiased_test(outside, inside):
    """Every word that picks one X, so this is the true distribution and no sample of it."""
    for x in 0, outside // 3:
        first, last = (-(-bound * 2**32 // outside) for bound in (x, x + 1))
        a = np.arange(first, min(last, first + 2**23), dtype=np.uint64)
        b = draws.spread(a)
        z, test = draws.pick(b, inside).astype(np.int64), draws.spread(b) / 2**32
        shares = np.bincount(z) / len(a)
        assert np.abs(shares * inside - 1).max() < 0.002
        passes = np.bincount(z, test < 0.3) / np.bincount(z)
        assert np.abs(passes - 0.3).max() < 0.003
