"""Tempering gives the reference's bits on every device."""

import random
from contextlib import suppress
from functools import cache

import numpy as np
import pytest

import ksa
from benchmarks.support.kinds import SMALL
from ksa.devices import open_device
from ksa.devices.protocol import Stint, TemperingJob
from ksa.engines.annealers.landscape.landscape import Landscape
from ksa.engines.annealers.tempering_schedule import NO_MERIT, STAGES, TemperingSchedule
from ksa.engines.forms.sparse import sparse_form
from ksa.engines.forms.start import usual_start
from ksa.engines.forms.useful_copies import with_limited_copies
from ksa.kernels import _native
from ksa.search.budget import Budget
from ksa.search.state import Search
from tests.devices.cases import SEED
from tests.reference import tempering
from tests.reference.mixtures import random_mixture

CHAINS, COUNT = 2, 5  # the second is a place in a plan


class Case:
    def __init__(self, instance, stage_moves):
        search = Search(with_limited_copies(instance.model.lowered(), Budget()), Budget())
        first = search.form(usual_start)
        self.land = Landscape(search.form(sparse_form), first, Budget())
        self.start = self.land.places(first.choice)
        schedule = TemperingSchedule(self.land, CHAINS, 1)
        schedule.stage_moves, self.length = stage_moves, STAGES * stage_moves
        self.cycles = [schedule.plans(NO_MERIT, self.start)]
        schedule.learn(self.cycles[0][:, -STAGES:])  # any merits will do
        schedule.stage_moves = stage_moves
        self.cycles.append(schedule.plans(NO_MERIT, self.start))
        if self.land.has_layers:
            self.cycles[1][:, COUNT] = (np.count_nonzero(self.start) + np.array([-2, 3])).clip(0)

    def on(self, device):
        runner = open_device(device).load_tempering(TemperingJob(self.land.packed(), CHAINS, SEED))
        found = []
        for cycle, plans in enumerate(self.cycles):
            runner.begin_cycle(plans, self.start)
            for span in (0, 5), (5, self.length):
                reports = runner.run(Stint(cycle * self.length, *span), 2).tolist()
            for chain, (best, _, *merits) in enumerate(reports):
                found.append((best, merits, best > NO_MERIT and runner.best_places(chain).tolist()))
        return found

    def by_the_reference(self):
        land, found = tempering.Land(self.land.arrays), []
        chains = [tempering.Chain(land) for _ in range(CHAINS)]
        for plans in self.cycles:
            for number, one in enumerate(chains):
                one.cycle(plans[number].tolist(), self.start.tolist(), SEED, number)
                found.append((one.best, one.stage_merits, one.best > NO_MERIT and one.best_places))
        return found


@cache
def case(kind, stage_moves):
    return Case(SMALL[kind](), stage_moves)


@pytest.mark.parametrize("kind", SMALL)
def test_the_cpu_equals_the_reference(kind):
    found = case(kind, 12).on("cpu")
    assert found == case(kind, 12).by_the_reference()
    assert len({merit for _, merits, _ in found for merit in merits}) > 3


def test_it_does_so_where_options_meet():
    generator, compared = random.Random(0), 0
    for _ in range(100):
        with suppress(ksa.InputError):
            one = Case(ksa.Instance(**random_mixture(generator).options), 3)
            assert one.on("cpu") == one.by_the_reference()
            compared += 1
    assert compared > 50


@pytest.mark.parametrize("kind", SMALL)
def test_every_path_has_the_same_chains(monkeypatch, kind):
    found = []
    for path in _native.paths():
        monkeypatch.setenv("KSA_CPU_PATH", path)
        found.append(case(kind, 200).on("cpu"))
    assert all(one == found[0] for one in found)


@pytest.mark.parametrize("kind", SMALL)
def test_the_gpu_has_the_cpus_chains(gpu, kind):
    assert case(kind, 3).on("gpu") == case(kind, 3).on("cpu")


def test_a_default_run_fills_the_gpu_and_its_chains_repeat_it_on_the_cpu(emulate):
    cupy, instance = emulate(multiprocessors=1), SMALL["demands"]()
    on_gpu = ksa.anneal(instance, "tempering", "gpu", moves=16 * 150)
    assert on_gpu.chains == cupy.launches[-1] == 16  # warps, for each multiprocessor
    on_cpu = ksa.anneal(instance, "tempering", "cpu", chains=on_gpu.chains, moves=on_gpu.moves)
    assert on_cpu.items == on_gpu.items
