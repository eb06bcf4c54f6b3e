import numpy as np
import pytest
from numpy._core._multiarray_umath import __cpu_features__

import ksa
from ksa.devices.cpu import Cpu
from ksa.engines.annealers.paper import paper_job
from ksa.engines.forms.knapsack import KnapsackForm
from ksa.kernels import _native
from tests.devices import cases

SIZES = [2, 4, 7, 12, 15, 20, 23, 27, 32, 33, 200, 1024, 1025, 2500]


@pytest.fixture(params=_native.paths())
def cpu(request, monkeypatch):
    monkeypatch.setenv("KSA_CPU_PATH", request.param)
    return Cpu(workers=1)


@pytest.mark.parametrize("bits", [32, 64])
@pytest.mark.parametrize("size", SIZES)
def test_every_path_equals_the_reference(cpu, size, bits):
    cases.assert_chains_equal_the_reference(cpu, size, bits)


@pytest.mark.parametrize("bits", [32, 64])
@pytest.mark.parametrize("size", [20, 200, 1025])
def test_a_long_chain_in_slices_equals_the_reference(cpu, size, bits):
    cases.assert_paused_chains_equal_the_reference(cpu, size, bits)


@pytest.mark.parametrize("size", [23, 33, 200, 1025, 2500])
def test_the_chains_compared_above_differ_from_each_other(size):
    assert len(set(cases.expected_chains(size, 32, cases.FAR_CHAIN, 40))) > 5


@pytest.mark.parametrize("bits", [32, 64])
@pytest.mark.parametrize(("size", "chains_per_core"), [(4, 16), (23, 16), (200, 32), (2500, 16)])
def test_core_chains_equal_the_reference(cpu, size, bits, chains_per_core):
    cases.assert_core_chains_equal_the_reference(cpu, size, bits, chains_per_core)


@pytest.mark.parametrize("bits", [32, 64])
def test_the_core_chains_compared_above_differ_from_each_other(bits):
    assert len(set(cases.expected_gains(2500, bits, 16))) > 20


def test_the_build_has_each_vector_path_that_the_cpu_has():
    features = {name for name, is_there in __cpu_features__.items() if is_there}  # NumPy's finding
    needs = {"avx2": {"AVX2"}, "avx512": {"AVX512F", "AVX512BW", "AVX512DQ", "AVX512VL"}}
    wanted = {path for path, needed in needs.items() if needed <= features}
    assert set(_native.paths()) - {"generic8", "generic16"} == wanted | {"scalar", "portable"}


def test_the_tests_have_every_lane_count_on_every_machine():
    assert {"generic8", "generic16"} <= set(_native.paths()), "build with KSA_TEST_PATHS=ON"


def test_an_unknown_path_is_refused(monkeypatch):
    monkeypatch.setenv("KSA_CPU_PATH", "sse9")
    with pytest.raises(ksa.MachineError, match="portable"):
        Cpu()


@pytest.mark.parametrize("period", [1, 7])
@pytest.mark.parametrize("size", [8, 9, 16, 17, 24, 25, 32, 33, 300, 1024])
def test_lanes_equal_single_chains_in_the_rare_close_tests_too(size, period):
    """The values fit 16 bits, so that lanes gather them. Longer chains overflow their log."""
    state = np.random.RandomState(size)
    weights = state.randint(20_000, 64_000, size)
    instance = ksa.Instance(weights + state.randint(1500, size=size), weights, weights.sum() // 2)
    schedule = ksa.Schedule(start=20_000, end=500, moves_per_temperature=period)
    job, _ = paper_job(KnapsackForm(instance.model), schedule, cases.SEED)
    length, firsts = len(job.temperatures) * period, range(2**32 - 1000, 2**32 + 2000, 40)

    def winners(path):
        chains = job.on_cpu(path)
        return [chains.run(first, 40, length, 1) for first in firsts]

    expected = winners("scalar")
    assert len({chain - first for (_, chain), first in zip(expected, firsts, strict=True)}) > 1
    assert all(winners(path) == expected for path in _native.paths())
