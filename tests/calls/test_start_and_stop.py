"""A call can begin from a choice, be stopped from another thread, and run beside others."""

import json
import pickle
import random
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import psutil
import pytest

import ksa
from benchmarks.support import large_models
from ksa.engines.cp_sat.attempts import Attempts
from ksa.engines.cp_sat.engine import CP_SAT
from ksa.engines.cp_sat.in_child import InChild
from ksa.engines.cp_sat.in_thread import InThread
from ksa.formats.benchmarks.generators import chu_beasley
from ksa.search.budget import Budget
from tests.engines.exact.test_knapsack import out_of_reach
from tests.engines.exact.test_rules import conflicts
from tests.engines.switches import use_only
from tests.reference.questions import question
from tests.reference.shapes import any_shape
from tests.rules.test_questions import counts_and_values, instance_of


def test_no_start_changes_the_optimum_and_a_best_one_is_kept():
    generator, hints = random.Random(0), 0
    for _ in range(300):
        case = any_shape(generator)
        if "knapsacks" in case.options or not (choices := case.choices()):
            continue
        instance, best = ksa.Instance(**case.options), case.ranked_values()[0]
        anything = tuple(generator.randint(0, most) for most in case.stock)
        an_optimum = generator.choice([one for one in choices if case.value(one) == best])
        for counts in generator.choice(choices), anything, an_optimum:
            start = {item: count for item, count in enumerate(counts) if count}
            result = ksa.solve(instance, start=start)
            assert (result.profit, result.status) == (best, "optimal"), case.options
            assert ("only a hint" in (result.note or "")) == (counts not in choices)
            hints += counts not in choices
        assert result.items == tuple(start)
    assert hints > 40


def test_nor_does_it_with_a_target_or_further_goals():
    for seed in range(120):
        if choices := dict((asked := question(seed)).choices()):
            start = dict(enumerate(random.Random(seed).choice(list(choices))))
            result = ksa.solve(instance_of(asked), start=start)
            merit = asked.merit(counts_and_values(result, asked)[1])
            assert (merit, result.status) == (max(map(asked.merit, choices.values())), "optimal")


@pytest.mark.parametrize(
    "build",
    [partial(chu_beasley, 250, 30), partial(large_models.knapsacks, 90, 30, "0 excludes 1")],
)
def test_with_no_time_the_answer_is_no_worse_than_the_start(build):
    start = ksa.anneal(instance := build(), "tempering", "cpu", moves=10**6)
    assert ksa.solve(instance, 1e-9).profit < start.profit
    assert ksa.solve(instance, 1e-9, start=start).profit >= start.profit


def test_a_start_that_breaks_a_rule_still_reaches_cp_sat(monkeypatch):
    hints, real = [], Attempts.begin
    monkeypatch.setattr(Attempts, "begin", lambda *a: hints.append(a[1].hint) or real(*a))
    use_only(monkeypatch, CP_SAT)
    assert ksa.solve(ksa.Instance([3, 4], rules=["count <= 1"]), start=[0, 1]).profit == 4
    assert hints[0].counts.tolist() == [1, 1]


def test_the_command_starts_from_its_own_json_and_never_overwrites_that(command, tmp_path):
    (items := tmp_path / "items.txt").write_text("3 2\n5 2\n5 2\n1 2\n")
    for item in 0, 1:
        (start := tmp_path / "start.csv").write_text(json.dumps({"items": [item]}))
        assert command("solve", items, "--start", start, "--json").records[0]["items"] == [item]
    assert "the input" in command("solve", items, "--start", start, "--output", start).error()
    start.write_text("7")
    assert (
        "in the start, an item does not exist" in command("solve", items, "--start", start).error()
    )


LONG_CALLS = {
    "one constraint": lambda **stop: ksa.solve(out_of_reach(), **stop),
    "several": lambda **stop: ksa.solve(chu_beasley(250, 30), **stop),
    "CP-SAT": lambda **stop: ksa.solve(conflicts(900), **stop),
    "goals": lambda **stop: ksa.solve(large_models.SHAPES[CLOSEST].build(), **stop),
    "a list": lambda **stop: ksa.solve_top(ksa.load("KP16"), 99_999, **stop)[-1],
    "paper": lambda **stop: ksa.anneal(ksa.load("KP16"), "paper", "cpu", chains=10**11, **stop),
    "core": lambda **stop: ksa.anneal(out_of_reach(), "core", "cpu", moves=10**14, **stop),
    "tempering": lambda **stop: ksa.anneal(
        conflicts(900), "tempering", "cpu", moves=10**14, **stop
    ),
}
CLOSEST = "The closest sum of 25 of 60 amounts of 15 digits"


@pytest.mark.filterwarnings("ignore:the search ended after")
@pytest.mark.parametrize("kind", LONG_CALLS)
def test_an_event_from_another_thread_ends_a_call_with_its_best(kind):
    threading.Timer(0.4, (stop := threading.Event()).set).start()
    result = LONG_CALLS[kind](stop=stop)
    assert (result.stop, len(result.items) > 0) == ("interrupted", True)


def test_an_event_that_is_set_already_gives_a_first_answer_or_an_error_but_no_ctrl_c():
    (stop := threading.Event()).set()
    assert ksa.solve(conflicts(900), stop=stop).stop == "interrupted"
    exact = ksa.Instance(range(60), range(100, 160), rules=["weight = 3000", "count = 25"])
    with pytest.raises(ksa.KsaError, match="before the stop"):
        ksa.solve(exact, stop=stop)
    with pytest.raises(ksa.InputError, match=r"give a threading\.Event"):
        ksa.solve(exact, stop=True)


def test_eight_threads_each_keep_their_own_limits():
    (stopped := threading.Event()).set()
    endless, provable = conflicts(900), conflicts(150)
    calls = [
        partial(ksa.solve, provable, memory_limit=60),
        partial(ksa.solve, provable, memory_limit=60, stop=threading.Event()),
        partial(ksa.solve, endless, 0.3),
        partial(ksa.solve, endless, stop=stopped),
        partial(ksa.solve, out_of_reach(), memory_limit=150),
        partial(ksa.solve, chu_beasley(250, 30), 0.2),
        partial(ksa.solve, ksa.load("KP16"), memory_limit=1),
        partial(ksa.solve, chu_beasley(40, 5)),
    ]
    alone = [call(workers=1) for call in (calls[0], calls[-1])]
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(lambda call: call(workers=1), calls))
    assert [result.stop for result in results] == [
        *("finished", "finished", "time limit", "interrupted"),
        *("memory limit", "time limit", "finished", "finished"),
    ]
    assert [results[at].items for at in (0, 1, -1)] == [alone[at].items for at in (0, 0, 1)]


@pytest.mark.parametrize("is_its_own", [False, True])
def test_only_cp_sats_own_growth_counts_against_its_memory_limit(monkeypatch, is_its_own):
    use_only(monkeypatch, CP_SAT)
    alone, held, before = ksa.solve(conflicts(150)), [], set(psutil.Process().children())

    def allocate(improvement):
        if not held:
            thread = threading.Thread(target=lambda: held.append(b"x" * 3 * 10**8))
            thread.start()
            thread.join()

    monkeypatch.setattr(InThread, "_run", _never_ending_here(InThread._run))
    if is_its_own:
        monkeypatch.setattr(InChild, "resident_bytes", lambda self: 10**10)
    result = ksa.solve(conflicts(150), memory_limit=100, callback=allocate)
    if is_its_own:
        assert (result.stop, result.status) == ("memory limit", "feasible")
    else:
        assert (result.stop, result.items) == ("finished", alone.items)
    assert not psutil.wait_procs(set(psutil.Process().children()) - before, timeout=30)[1]


def _never_ending_here(real):
    """Keeps CP-SAT's first choice and hides its end, so that the watch on the memory must act."""

    def run(self, order):
        send, heard = self._send, []

        def send_the_first(news):
            if not heard:
                send(news)
                heard.extend([news] if news.choice else [])

        self._send = send_the_first
        return real(self, order)

    return run


def test_one_threads_set_up_does_not_hold_up_anothers(monkeypatch):
    """Up to Python 3.11, functools.cached_property would."""
    inside, go_on, real = threading.Event(), threading.Event(), Budget.poll_set_up

    def wait_in_a_form(self):
        if threading.current_thread().name == "slow" and self.claimed:
            inside.set()
            assert go_on.wait(30)
        real(self)

    monkeypatch.setattr(Budget, "poll_set_up", wait_in_a_form)
    (slow := threading.Thread(target=ksa.solve, args=[chu_beasley(20, 3)], name="slow")).start()
    assert inside.wait(30)
    assert ksa.solve(chu_beasley(20, 3)).status == "optimal"
    assert slow.is_alive()
    go_on.set()
    slow.join()


@pytest.mark.parametrize(
    "call", [ksa.solve, partial(ksa.solve_top, k=3), partial(ksa.anneal, method="core")]
)
def test_infeasible_names_the_rules_that_clash(call):
    rules = ["count <= 2", "include 0", "0 requires 2", "exclude 1"]
    with pytest.raises(ksa.Infeasible) as caught:
        call(ksa.Instance([1, 2, 3], [4, 1, 4], 7, rules=rules))
    assert isinstance(caught.value, ksa.InputError)
    clash = ("weight <= 7", "include 0", "0 requires 2")
    assert caught.value.rules == pickle.loads(pickle.dumps(caught.value)).rules == clash
    with pytest.raises(ksa.Infeasible, match="the lightest one weighs -1") as caught:
        call(ksa.Instance([1, 2], [-1, 4], -2))
    assert caught.value.rules == ("weight <= -2",)


@pytest.mark.parametrize("start", [[0], {0: 10**15, 1: 10**15}])
@pytest.mark.parametrize("goals", [{}, {"then_minimize": "B"}])
def test_a_start_never_lends_a_bound_to_an_objective_without_one(start, goals):
    options = {"maximize": "A", "rules": ["B <= 3"], "unlimited": True} | goals
    instance, stop = ksa.Instance(columns={"A": [1, 0], "B": [1, -1]}, **options), threading.Event()
    with pytest.raises(ksa.KsaError, match="has no limit"):
        ksa.solve(instance, start=start, stop=stop)
    stop.set()
    with pytest.raises(ksa.KsaError, match="before the stop"):
        ksa.solve(instance, start=start, stop=stop)
