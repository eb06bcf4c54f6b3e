"""The `gpu` fixture runs a test on the host in both thread orders, and on any real GPU."""

import ctypes
import re

import numpy as np
import pytest

import ksa
from ksa.calls.anneal import Annealer
from ksa.devices import open_device
from ksa.devices.cuda import paper as cuda_paper
from ksa.devices.cuda.launcher import VARIANTS
from ksa.devices.protocol import CoreJob
from ksa.formats.benchmarks.generators import generate
from ksa.kernels import _native
from tests.devices import cases
from tests.devices.host_cuda import stand_in


def answer(result):
    return result.profit, result.items, result.chains, result.moves


@pytest.mark.parametrize("bits", [32, 64])
@pytest.mark.parametrize("size", [2, 23, 256, 257, 1024, 1025, 2500])
def test_chains_equal_the_reference(gpu, size, bits):
    cases.assert_chains_equal_the_reference(open_device("gpu"), size, bits)


@pytest.mark.parametrize("bits", [32, 64])
@pytest.mark.parametrize("size", [20, 200, 700, 2500])
def test_chains_cut_into_several_launches_equal_the_reference(gpu, size, bits):
    cases.assert_paused_chains_equal_the_reference(open_device("gpu"), size, bits)


@pytest.mark.parametrize("bits", [32, 64])
@pytest.mark.parametrize("size", [23, 200, 700, 2500])
@pytest.mark.parametrize("chains", [1024, 2048 + 77])
def test_full_blocks_have_the_cpus_winner(gpu, size, bits, chains):
    winners = []
    for device in "gpu", "cpu":
        runner, length, _ = cases.load_job(open_device(device), size, bits)
        winners.append(runner.run(range(5, 5 + chains), length))
    assert winners[0] == winners[1]


@pytest.mark.parametrize("name", ["KP5", "KP8", "KP12", "KP16"])
def test_anneal_gives_the_cpus_answer(gpu, name):
    on_gpu, on_cpu = (
        ksa.anneal(ksa.load(name), device=d, seed=3, chains=3000) for d in ("gpu", "cpu")
    )
    assert (on_gpu.device, on_cpu.device) == ("gpu", "cpu")
    assert answer(on_gpu) == answer(on_cpu)
    assert on_gpu.compile_seconds > 0


@pytest.mark.parametrize("bits", [32, 64])
@pytest.mark.parametrize(("size", "chains_per_core"), [(4, 16), (200, 32), (2500, 16)])
def test_core_chains_equal_the_reference(gpu, size, bits, chains_per_core):
    device = open_device("gpu")
    cases.assert_core_chains_equal_the_reference(device, size, bits, chains_per_core)


@pytest.mark.parametrize("bits", [32, 64])
@pytest.mark.parametrize("per_core", [16, 64, 1024])
def test_full_blocks_of_core_chains_have_the_cpus_winner(gpu, bits, per_core):
    cores, job = cases.planned_cores(2500, bits, 200).ravel(), CoreJob(bits // 8, per_core, 7)
    on_gpu, on_cpu = (open_device(d).load_core(job) for d in ("gpu", "cpu"))
    for chains in range(1024), range(160, 160 + 3149):
        assert on_gpu.run(cores, chains) == on_cpu.run(cores, chains)
    sizes = [per_core, 2 * per_core, 37]
    assert on_gpu.run_rounds(cores, 5, sizes) == on_cpu.run_rounds(cores, 5, sizes)


@pytest.mark.parametrize("span", [10**5, 10**12])
def test_the_core_method_gives_the_cpus_answer(gpu, span):
    instance = generate("circle", 1000, span, seed=4)
    on_gpu, on_cpu = (
        Annealer(method="core", device=device, moves=700_000).run(instance)
        for device in ("gpu", "cpu")
    )
    assert on_gpu.device == "gpu"
    assert answer(on_gpu) == answer(on_cpu)
    assert len(on_gpu.improvements) > 2


def test_a_hundred_thousand_items_work(gpu):
    instance = generate("strongly-correlated", 100_000, seed=2)
    schedule = ksa.Schedule(start=20, end=0.02)
    on_gpu, on_cpu = (
        ksa.anneal(instance, device=device, chains=1100, schedule=schedule)
        for device in ("gpu", "cpu")
    )
    assert answer(on_gpu) == answer(on_cpu)
    assert len(on_gpu.improvements) > 1


def test_long_chains_are_sliced_for_the_watchdog(emulate):
    cupy = emulate()
    options = {"chains": 70, "schedule": ksa.Schedule(moves_per_temperature=40)}
    on_gpu, on_cpu = (Annealer(device=d, **options).run(ksa.load("KP13")) for d in ("gpu", "cpu"))
    assert len(cupy.launches) > 2
    assert answer(on_gpu) == answer(on_cpu)


@pytest.mark.parametrize("chains", [None, 16, 100, 5000])
def test_rounds_that_share_a_launch_give_the_cpus_answer(emulate, chains):
    cupy, instance = emulate(multiprocessors=40), generate("circle", 1000, 10**5, seed=1)
    on_gpu, on_cpu = (
        ksa.anneal(instance, "core", device, chains=chains, moves=2_000_000)
        for device in ("gpu", "cpu")
    )
    assert answer(on_gpu) == answer(on_cpu)
    assert [step[1:] for step in on_gpu.improvements] == [step[1:] for step in on_cpu.improvements]
    if chains is None:
        assert sorted(cupy.launches)[2] >= 40  # all but the probe's and the last


def test_used_up_stamps_change_nothing(emulate, monkeypatch):
    emulate()
    monkeypatch.setattr(cuda_paper, "MOST_STAMP", 3)
    on_gpu, on_cpu = (cases.load_job(open_device(d), 2500, 32)[0] for d in ("gpu", "cpu"))
    for chains in range(700), range(700, 3000), range(3000, 3001), range(3001, 4000):
        assert on_gpu.run(chains, 135) == on_cpu.run(chains, 135)


@pytest.mark.parametrize(
    ("method", "free_bytes"), [("paper", 500_000), ("paper", 80_000), ("core", 3000)]
)
def test_little_memory_makes_launches_smaller(emulate, method, free_bytes):
    emulate(free_bytes=free_bytes)
    instance = generate("circle", 1000, 10**5, seed=1)
    on_gpu, on_cpu = (ksa.anneal(instance, method, d, moves=200_000) for d in ("gpu", "cpu"))
    assert answer(on_gpu) == answer(on_cpu)


@pytest.mark.parametrize("name", ["KP2", "KP11", "KP13", "KP15", "KP16"])
def test_memory_follows_the_gpus_size_and_not_the_chains(emulate, name):
    cupy = emulate(multiprocessors=40)
    ksa.anneal(ksa.load(name), device="gpu", chains=100)
    assert 0 < cupy.peak_bytes < 16 << 20


def test_the_kernels_stream_is_curands(curand_headers):
    variant = VARIANTS[0]
    library = stand_in.build(variant.source, variant.name, variant.options(curand_headers))
    for start in (0, 0, 0), (cases.SEED, cases.FAR_CHAIN + 9, 2**32 - 3):
        assert library.stream_is_curands(*map(ctypes.c_uint64, start))


@pytest.mark.parametrize("wrong", [10, np.int64(10), np.zeros(1, np.uint32)])
def test_the_stand_in_refuses_a_wrongly_typed_argument(emulate, wrong):
    emulate()
    runner, length, _ = cases.load_job(open_device("gpu"), 23, 32)
    runner._job = (runner._job[0], wrong, *runner._job[2:])
    with pytest.raises(AssertionError, match="u4"):
        runner.run(range(1), length)


def test_the_core_method_suggests_chains_that_fill_the_gpu(emulate):
    emulate(multiprocessors=1)
    instance = ksa.load("KP15")
    note = ksa.anneal(instance, "core", "gpu", moves=128).note
    chains = int(re.search(r"chains=(\d+) fills", note)[1])
    assert chains >= _native.RESIDENT_BLOCKS * _native.MOST_BLOCK_THREADS
    assert ksa.anneal(instance, "core", "gpu", chains=chains, moves=128).note is None
    assert ksa.anneal(instance, "core", "cpu", moves=128).note is None
