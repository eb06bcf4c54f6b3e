"""The annealer for several constraints gives the reference's bits on every device."""

from functools import cache

import numpy as np
import pytest

import ksa
from ksa.devices import open_device
from ksa.engines.forms.matrix import MatrixForm
from ksa.formats.benchmarks.generators import chu_beasley
from ksa.kernels import _native
from ksa.lowering.program import lower
from ksa.search.budget import Budget
from tests.devices.cases import SEED
from tests.reference import exchange

FAR_CORE = 2**27 - 1  # its chains' numbers cross into the counter's high word


@cache
def case(kind):
    instance = {
        "usual": lambda: chu_beasley(100, 5, seed=1),
        "long numbers": lambda: chu_beasley(80, 2, span=10**14),
        "few items": lambda: chu_beasley(25, 9, 0.5),
        "very many rows": lambda: chu_beasley(70, 131, 0.5),
    }.get(kind)
    if instance is None:
        state = np.random.RandomState(1)
        weights = state.randint(-300, 1000, (3, 90))
        instance = lambda: ksa.Instance(state.randint(-50, 999, 90), weights, [4000] * 3)  # noqa: E731
    form = MatrixForm(lower(instance().model), Budget())
    matrix = form.rounded(relax=False, keeps_equalities=False)
    planner = _native.ExchangePlanner(matrix.native, SEED, lambda: None)
    return planner, planner.plan(FAR_CORE, 2)


@cache
def expected(kind, chains):
    planner, cores = case(kind)
    core = exchange.Core.of(cores, planner.priced, planner.rows)
    values = planner.values().reshape(-1, planner.rows + 1)
    return [exchange.chain(core, values, SEED, 32 * FAR_CORE + i) for i in range(chains)]


def winners(device, kind, count):
    planner, cores = case(kind)
    chains = range(32 * FAR_CORE, 32 * FAR_CORE + count)
    return open_device(device).load_exchanges(planner, SEED).run(cores, chains).tolist()


@pytest.mark.parametrize("kind", ["usual", "long numbers", "any sign"])
def test_the_cpu_equals_the_reference(kind):
    gains = expected(kind, 2)
    assert max(gains) > 0
    assert winners("cpu", kind, 1) == [[gains[0], 32 * FAR_CORE]]
    assert winners("cpu", kind, 2) == [[max(gains), 32 * FAR_CORE + gains.index(max(gains))]]


KINDS = ["usual", "long numbers", "any sign", "few items", "very many rows"]


@pytest.mark.parametrize("kind", KINDS)
def test_every_path_has_the_same_winners(monkeypatch, kind):
    found = []
    for path in _native.paths():
        monkeypatch.setenv("KSA_CPU_PATH", path)
        found.append([winners("cpu", kind, count) for count in (1, 3, 37)])
    assert all(one == found[0] for one in found)


@pytest.mark.parametrize("kind", KINDS)
def test_the_gpu_has_the_cpus_winners(gpu, kind):
    for count in 1, 37:
        assert winners("gpu", kind, count) == winners("cpu", kind, count)


def answer(result):
    return result.items, result.chains, result.moves


def test_a_run_is_the_same_on_every_device_and_any_workers(gpu):
    instance, work = chu_beasley(250, 5), {"seed": 3, "chains": 32, "moves": 700_000}
    on_gpu = ksa.anneal(instance, "core", "gpu", **work)
    assert len(on_gpu.improvements) > 2
    for workers in 1, 9:
        assert answer(ksa.anneal(instance, "core", "cpu", workers=workers, **work)) == answer(
            on_gpu
        )


def test_a_launch_fills_the_gpu(emulate):
    cupy = emulate(multiprocessors=1)
    ksa.anneal(chu_beasley(40, 2), "core", "gpu", moves=16 * 32 * 4096)
    assert max(cupy.launches) == 16  # warps, for each multiprocessor
