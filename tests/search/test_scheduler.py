"""These tests run the scheduler on stand-in engines, under a clock that only their steps move."""

import itertools
import math
from types import SimpleNamespace

import numpy as np
import pytest

import ksa
from ksa.engines.forms.sparse import ONE_GOAL
from ksa.model.choices import Choice
from ksa.search.budget import Budget, Stopped
from ksa.search.engine import WORK_PER_SECOND, Engine
from ksa.search.scheduler import FIRST_TURN, LONGEST_TURN, Scheduler
from ksa.search.state import Search

STEP = 1 << 25


class Stage:
    """Holds a search of three items with the gains 1, 100 and 899, and a log of all steps."""

    def __init__(self, monkeypatch):
        self.log, self.now, self.closed, self.threads = "", 0.0, "", {}
        monkeypatch.setattr(
            "ksa.search.budget.time", SimpleNamespace(perf_counter=lambda: self.now)
        )

    def engine(self, name, steps=math.inf, then=None, claims=0, traits=(), **wishes):
        def start(search, run):
            vars(run).update(wishes)
            search.budget.claim(claims)
            return take_steps(search, run)

        def take_steps(search, run):
            try:
                for _ in itertools.takewhile(lambda step: step < steps, itertools.count()):
                    self.log += name
                    self.now += STEP / WORK_PER_SECOND
                    self.threads[name] = run.threads
                    yield STEP
                if then:
                    then(search)
            finally:
                self.closed += name

        return Engine(name, ONE_GOAL, start)._replace(**dict(traits))

    def busy(self, name, looks, seconds=1.0, then=None):
        """Makes a general engine whose one attempt ends after so many looks."""

        def take_steps(search, run):
            run.busy_threads = 1
            yield int(seconds * WORK_PER_SECOND)
            for _ in range(looks):
                self.now += 0.01 * run.may_wait
                yield 0
            run.busy_threads = 0
            yield 0
            self.log += name
            if then:
                then(search)

        def start(search, run):
            run.trial = math.inf
            return take_steps(search, run)

        return Engine(name, ONE_GOAL, start, is_general=True)

    def run(self, *engines, steps=40, **limits):
        self.search = Search(ksa.Instance([1, 100, 899], [1, 1, 1], 3).model, Budget(**limits))
        Scheduler(self.search, engines, steps * STEP).run()
        return self.log, self.search.budget.stop_of(self.search.is_proven)


@pytest.fixture
def stage(monkeypatch):
    return Stage(monkeypatch)


GENERAL, FINDER = {"is_general": True}, {"is_general": True, "proves": False}


def prove(search):
    search.keep(Choice(np.ones(3, dtype=np.int64)))


def run_out_of_memory(search):
    raise Stopped("memory limit")


def test_runs_share_the_work_as_they_ask(stage):
    log, _ = stage.run(
        stage.engine("a", trial=math.inf, share=3), stage.engine("b", trial=math.inf)
    )
    assert log.startswith("aab")
    assert abs(log.count("a") - 30) <= 1
    assert (len(log), sorted(stage.closed)) == (40, ["a", "b"])


def test_a_lead_keeps_later_engines_waiting_but_not_for_ever(stage):
    log, _ = stage.run(stage.engine("a", lead=5 * STEP), stage.engine("b"))
    assert log[:6] == "aaaaab" or log[:7] == "aaaaaab"
    assert log.count("b") > 15


def test_general_engines_wait_for_every_trial_and_then_get_most_of_the_work(stage):
    special = [stage.engine("a", trial=2 * STEP), stage.engine("b", trial=4 * STEP)]
    log, _ = stage.run(*special, stage.engine("G", trial=math.inf, traits=GENERAL), steps=47)
    before, _, after = log.partition("G")
    assert before.count("b") == 4
    assert [after.count(name) for name in "ab"] == pytest.approx([4, 4], abs=1)


def test_with_a_time_limit_they_wait_only_for_a_third_of_it(stage):
    engines = stage.engine("a", trial=math.inf), stage.engine("G", traits=GENERAL)
    log, stop = stage.run(*engines, time_limit=29.5 * STEP / WORK_PER_SECOND)
    assert (log.index("G") in (10, 11), len(log), stop) == (True, 30, "time limit")


def test_a_delayed_run_sits_out_and_holds_nobody_back(stage):
    log, _ = stage.run(
        stage.engine("a", delay=3 * STEP, trial=math.inf), stage.engine("b", lead=math.inf)
    )
    assert log.startswith("bbbab")


def test_turns_grow_with_the_work_done(stage):
    turns = []

    def take_turns(search, run):
        while True:
            turns.append(run.turn)
            yield run.turn

    stage.run(Engine("a", ONE_GOAL, take_turns))
    assert (turns[0], turns[-1], turns) == (FIRST_TURN, LONGEST_TURN, sorted(turns))
    assert len(set(turns)) > 10


def test_an_engine_gets_only_the_features_that_it_accepts_and_needs(stage):
    engines = [
        stage.engine("a", traits={"accepts": frozenset({"copies"})}),
        stage.engine("b", traits={"needs": frozenset({"pairs"})}),
        stage.engine("c", 2, traits={"needs": frozenset({"capacity"})}),
    ]
    assert stage.run(*engines) == ("cc", "finished")


def test_a_proof_ends_all_runs_and_names_its_engine(stage):
    engines = stage.engine("a", 3, prove, trial=math.inf), stage.engine("b", trial=math.inf)
    log, stop = stage.run(*engines, stage.engine("G", traits=GENERAL))
    assert ("G" in log, stop, stage.search.engine, stage.closed) == (False, "finished", "a", "ab")


def test_a_finder_is_named_only_where_no_general_prover_runs(stage):
    finder = stage.engine("F", 2, prove, traits=FINDER)
    stage.run(stage.engine("G", traits=GENERAL), finder)
    assert stage.search.engine == "G"
    stage.run(stage.engine("a", 1), finder)
    assert stage.search.engine == "F"


def test_even_the_smallest_time_limit_allows_a_first_step(stage):
    assert stage.run(stage.engine("a"), time_limit=-1.0) == ("a", "time limit")


def test_a_run_that_outgrows_the_memory_makes_way_and_frees_what_it_held(stage):
    second = stage.engine("b", 2, prove, claims=9 * 10**7, traits=GENERAL)
    first = stage.engine("a", 1, run_out_of_memory, claims=9 * 10**7, trial=9 * STEP)
    assert stage.run(first, second, most_bytes=10**8) == ("abb", "finished")
    assert stage.search.budget.claimed == 0


def test_a_leader_that_outgrows_it_ends_the_search(stage):
    engines = stage.engine("a", 2, run_out_of_memory, lead=math.inf), stage.engine("b")
    assert stage.run(*engines) == ("aa", "memory limit")


def test_without_a_general_prover_a_finder_has_its_trial_and_the_reason_is_the_memory(stage):
    engines = [stage.engine("a"), stage.engine("G", claims=10**9, traits=GENERAL)]
    log, stop = stage.run(*engines, stage.engine("F", trial=5 * STEP, traits=FINDER), most_bytes=1)
    assert (log.count("F"), stop) == (5, "memory limit")


def test_a_note_ends_the_general_engines_and_leaves_the_others_their_trials(stage):
    def give_up(search):
        search.note = "too long"

    engines = stage.engine("a", 1, give_up, lead=9 * STEP), stage.engine("b", trial=3 * STEP)
    assert stage.run(*engines, stage.engine("G", traits=GENERAL)) == ("abbb", "finished")
    stage.log = ""
    engines = stage.engine("G", 1, give_up, traits=GENERAL), stage.engine("F", traits=FINDER)
    assert len(stage.run(*engines, steps=999)[0]) < 20


@pytest.mark.parametrize("looks", [0, 7, 500])
@pytest.mark.parametrize("workers", [1, 3])
def test_without_a_time_limit_the_order_does_not_depend_on_a_busy_runs_speed(stage, looks, workers):
    engines = (
        stage.busy("G", looks, 6 * STEP / WORK_PER_SECOND, prove),
        stage.engine("F", traits=FINDER),
    )
    assert stage.run(*engines, workers=workers)[0] == "FFFFFFG"


def test_with_one_the_others_fill_the_spare_threads_and_get_all_once_it_is_hopeless(stage):
    def find(search):
        search.keep(Choice(np.array([0, 0, 1])))

    seen = []
    finder = stage.engine("F", traits=FINDER)
    watched = finder._replace(
        start=lambda search, run: (
            seen.append((stage.now, run.threads)) or work for work in finder.start(search, run)
        )
    )
    engines = stage.engine("a", 1, find, lead=9 * STEP), stage.busy("G", 10**6, 0), watched
    assert stage.run(*engines, time_limit=2.0, workers=4, steps=999)[1] == "time limit"
    assert seen[0][0] > 0.05 + 2 * STEP / WORK_PER_SECOND - 0.001
    assert {threads for now, threads in seen if now < 1} == {3}
    assert {threads for now, threads in seen if now > 1.1} == {4}


def test_a_close_bound_is_not_hopeless(stage):
    def find(search):
        search.keep(Choice(np.array([0, 1, 1])))

    engines = stage.engine("a", 1, find, lead=9 * STEP), stage.busy("G", 10**6, 0)
    stage.run(*engines, stage.engine("F", traits=FINDER), time_limit=2.0, workers=4, steps=999)
    assert stage.threads["F"] == 3


def test_ctrl_c_closes_every_run_even_if_one_fails_at_that(stage):
    def stubborn(search, run):
        try:
            yield from itertools.repeat(STEP)
        finally:
            raise KeyboardInterrupt

    engines = stage.engine("a"), Engine("b", ONE_GOAL, stubborn), stage.engine("c")
    assert stage.run(*engines, steps=9)[1] == "interrupted"
    assert sorted(stage.closed) == ["a", "c"]


def test_a_run_learns_whether_another_has_more_than_the_usual_share(stage):
    def start(search, run):
        seen.append(run.is_outweighed)

    seen = []
    for share in 1, 2:
        stage.run(stage.engine("a", trial=math.inf, share=share), Engine("b", ONE_GOAL, start))
    assert seen == [False, True]


def test_an_engine_that_accepts_just_the_models_features_runs(stage):
    engine = stage.engine("a", 1, traits={"accepts": frozenset({"capacity"})})
    assert stage.run(engine)[0] == "a"


def test_a_run_frees_its_own_bytes_and_not_those_of_the_forms(stage):
    def form(search):
        search.budget.claim(5)

    def start(search, run):
        search.form(form)
        search.budget.claim(300)

    stage.run(*[Engine("a", ONE_GOAL, start)] * 2)
    assert stage.search.budget.claimed == 5


def test_with_a_time_limit_the_general_engines_share_the_clock_and_not_the_counted_work(stage):
    def slow(search, run):
        run.trial = math.inf
        while True:
            stage.log += "S"
            stage.now += 3 * STEP / WORK_PER_SECOND
            yield STEP

    finder = Engine("S", ONE_GOAL, slow, **FINDER)
    engines = stage.engine("G", trial=math.inf, traits=GENERAL), finder
    log, _ = stage.run(*engines, time_limit=99.0, workers=1)
    assert log.count("S") == pytest.approx(10, abs=1)
    stage.log = ""
    assert stage.run(*engines, workers=1)[0].count("S") == pytest.approx(20, abs=1)


def test_a_busy_run_is_awaited_after_another_ones_proof_so_that_the_search_repeats(stage):
    engines = stage.busy("G", 50), stage.engine("F", 1, prove, traits=FINDER)
    assert stage.run(*engines, workers=2) == ("F", "finished")
    assert stage.now > 0.4  # each look that may wait takes 0.01 s


@pytest.mark.parametrize(("unit", "bound", "threads"), [(1, 3, 3), (1, 4, 4), (7, 21, 3)])
def test_a_gap_of_two_units_is_not_hopeless(stage, unit, bound, threads):
    def find(search):
        search.narrow(ksa.Instance([unit, 100 * unit, 899 * unit], [1, 1, 1], 3).model)
        search.keep(Choice(np.array([1, 0, 0])))
        search.tighten(bound)

    engines = stage.engine("a", 1, find, lead=9 * STEP), stage.busy("G", 10**6, 0)
    stage.run(*engines, stage.engine("F", traits=FINDER), time_limit=2.0, workers=4, steps=999)
    assert (stage.threads["F"], stage.search.threads) == (threads, 4)
