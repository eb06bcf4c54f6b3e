"""The `gpu` fixture runs a test on the host in both thread orders, and on any real GPU."""

import numpy as np
import pytest

import ksa
from ksa.devices import cuda, open_device
from ksa.devices.protocol import CoreJob
from ksa.formats.generators import generate
from ksa.solvers.annealing import Annealer
from tests.devices import cases


def answer(result):
    return result.profit, result.items, result.chains, result.moves


@pytest.mark.parametrize("bits", [32, 64])
@pytest.mark.parametrize("size", [2, 23, 32, 33, 1024, 1025, 2500])
def test_chains_equal_the_reference(gpu, size, bits):
    cases.assert_chains_equal_the_reference(open_device("gpu", threads=48), size, bits)


@pytest.mark.parametrize("bits", [32, 64])
@pytest.mark.parametrize("size", [20, 200, 2500])
def test_chains_cut_into_several_launches_equal_the_reference(gpu, size, bits):
    cases.assert_paused_chains_equal_the_reference(open_device("gpu", threads=32), size, bits)


@pytest.mark.parametrize("bits", [32, 64])
@pytest.mark.parametrize("size", [23, 200, 2500])
@pytest.mark.parametrize("chains", [1024, 2048 + 77])
def test_full_blocks_have_the_cpus_winner(gpu, size, bits, chains):
    winners = []
    for device in "gpu", "cpu":
        runner, length, _ = cases.load_job(open_device(device), size, bits)
        winners.append(runner.run(range(5, 5 + chains), length))
    assert winners[0] == winners[1]


@pytest.mark.parametrize("name", ["KP5", "KP8", "KP12"])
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
    device = open_device("gpu", threads=40)
    cases.assert_core_chains_equal_the_reference(device, size, bits, chains_per_core)


@pytest.mark.parametrize("bits", [32, 64])
@pytest.mark.parametrize("threads", [1024, 1023])
def test_full_blocks_of_core_chains_have_the_cpus_winner(gpu, bits, threads):
    cores, job = cases.planned_cores(2500, bits, 200).ravel(), CoreJob(bits // 8, 16, 7)
    on_gpu, on_cpu = (open_device(d, threads=threads).load_core(job) for d in ("gpu", "cpu"))
    for chains in range(1024), range(160, 160 + 3149):
        assert on_gpu.run(cores, chains) == on_cpu.run(cores, chains)


@pytest.mark.parametrize("span", [10**5, 10**12])
def test_the_core_method_gives_the_cpus_answer(gpu, span):
    instance = generate("circle", 1000, span, seed=4)
    on_gpu, on_cpu = (
        Annealer(method="core", device=device, moves=700_000, threads=128).run(instance)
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
    options = {"chains": 70, "schedule": ksa.Schedule(moves_per_temperature=40), "threads": 64}
    on_gpu, on_cpu = (Annealer(device=d, **options).run(ksa.load("KP13")) for d in ("gpu", "cpu"))
    assert cupy.launches > 1
    assert answer(on_gpu) == answer(on_cpu)


def test_little_memory_and_used_up_stamps_change_nothing(emulate, monkeypatch):
    cupy = emulate(free_bytes=1 << 20)
    monkeypatch.setattr(cuda, "MOST_STAMP", 2)
    on_gpu, on_cpu = (
        Annealer(device=d, chains=600, threads=32).run(ksa.load("KP15")) for d in ("gpu", "cpu")
    )
    assert cupy.launches >= 10
    assert answer(on_gpu) == answer(on_cpu)


@pytest.mark.parametrize("wrong", [10, np.int64(10), np.zeros(1, np.uint32)])
def test_the_stand_in_refuses_a_wrongly_typed_argument(emulate, wrong):
    emulate()
    runner, length, _ = cases.load_job(open_device("gpu"), 23, 32)
    runner._job = (runner._job[0], wrong, *runner._job[2:])
    with pytest.raises(AssertionError, match="u4"):
        runner.run(range(1), length)
