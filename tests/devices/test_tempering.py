"""Tempering gives the reference's bits on every device."""

import random
from contextlib import suppress
from functools import cache

import numpy as np
import pytest

import ksa
from benchmarks.support.kinds import SMALL
from ksa.devices import open_device
from ksa.devices.cuda import tempering as on_gpu
from ksa.devices.cuda.launcher import Variant
from ksa.devices.protocol import Stint, TemperingJob
from ksa.engines.annealers import tempering as annealer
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


@pytest.mark.parametrize("kind", ["conflicts and prerequisites", "knapsacks and rules"])
def test_a_set_up_in_many_launches_and_chains_in_waves_change_nothing(emulate, monkeypatch, kind):
    monkeypatch.setattr(on_gpu, "SET_UP_BYTES", 0)
    monkeypatch.setattr(on_gpu, "FEWEST_SET_UP_STEPS", 7)
    cupy, one = emulate(), case(kind, 3)
    assert one.on("gpu") == one.on("cpu")
    assert cupy.launches.count(CHAINS) > 50
    cupy.free_bytes, cupy.launches = cupy.peak_bytes - 1, []
    assert one.on("gpu") == one.on("cpu")
    assert set(cupy.launches) == {1}


def test_a_gpu_takes_more_chains_only_where_each_stays_long(emulate, monkeypatch):
    cupy, instance = emulate(multiprocessors=1), SMALL["demands"]()
    runs = [ksa.anneal(instance, "tempering", device, moves=800) for device in ("gpu", "cpu")]
    assert len({(run.chains, run.moves, run.items) for run in runs}) == 1

    monkeypatch.setattr(annealer, "CHAIN_MOVES", 40)
    monkeypatch.setattr(annealer, "MOVES_PER_UNIT", 0)
    assert ksa.anneal(instance, "tempering", "gpu", moves=11 * 40).chains == 11
    full = ksa.anneal(instance, "tempering", "gpu")
    assert full.chains == cupy.launches[-1] == 16  # warps, for each multiprocessor
    again = ksa.anneal(instance, "tempering", "cpu", chains=full.chains, moves=full.moves)
    assert again.items == full.items
    cupy.free_bytes = cupy.peak_bytes - 1
    assert ksa.anneal(instance, "tempering", "gpu").chains == 8


def test_fewer_moves_than_chains_get_a_note():
    assert "no move" in ksa.anneal(SMALL["demands"](), "tempering", "cpu", chains=9, moves=8).note


def test_the_stand_in_finds_a_missing_barrier(emulate, monkeypatch):
    source = Variant("tempering", 8).source
    careless = source.replace("wait();\n    if (threadIdx.x == 0)", "if (threadIdx.x == 0)")
    emulate()
    open_device("gpu")  # its probe needs the real sources
    monkeypatch.setattr(Variant, "source", careless)
    with pytest.raises(AssertionError, match="no barrier between"):
        case("demands", 3).on("gpu")
