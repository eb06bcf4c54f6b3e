"""The shipped sources compile through CuPy, and stay as lean as the docs say."""

import pytest

from benchmarks.kernel_counts import loop_of
from benchmarks.support.nvrtc import architectures, compiled
from ksa.devices.cuda.launcher import VARIANTS
from tests.conftest import need


@pytest.mark.parametrize("variant", VARIANTS, ids=lambda variant: variant.label)
def test_a_kernel_compiles_without_spills(variant):
    need("cupy")
    assert {"75", "80", "90"} <= set(architectures())
    for architecture in architectures():
        build = compiled(variant, architecture)
        assert build.spilled_bytes == 0


@pytest.mark.parametrize(
    ("label", "most", "is_on_chip"),
    [("paper, bytes, 32-bit", 90, True), ("paper, direct, 32-bit", 110, False)],
)
def test_a_move_takes_few_instructions(tmp_path, label, most, is_on_chip):
    need("cupy")
    (variant,) = (variant for variant in VARIANTS if variant.label == label)
    loop = loop_of(compiled(variant, "75").cubin, tmp_path)
    assert 40 < loop.shortest <= most
    assert (loop.global_accesses == 0) == is_on_chip
