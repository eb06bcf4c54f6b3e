import threading
from types import SimpleNamespace

import pytest

import ksa
from ksa.search.budget import GRACE_BYTES, Budget, Pace, Stopped
from ksa.search.state import Search


def test_a_parts_own_time_limit_does_not_stop_the_whole(clock):
    whole = Budget(10)
    clock.now += 2
    short, long = whole.part(3), whole.part(99)
    clock.now += 3
    assert (short.is_spent(), long.is_spent(), whole.stop) == (True, False, "finished")
    clock.now += 5
    assert (long.is_spent(), whole.stop) == (True, "time limit")


def test_a_set_up_gets_a_moment_more(clock):
    budget = Budget(1)
    clock.now += 1.05
    budget.poll_set_up()
    clock.now += 0.1
    with pytest.raises(Stopped):
        budget.poll_set_up()


@pytest.mark.parametrize(
    ("causes", "stop"),
    [
        ([Stopped("time limit"), Stopped("memory limit")], "memory limit"),
        ([Stopped("memory limit"), Stopped("time limit")], "memory limit"),
        ([KeyboardInterrupt(), Stopped("memory limit")], "interrupted"),
    ],
)
def test_the_weightiest_reason_is_told_and_reaches_the_whole(causes, stop):
    part = (whole := Budget()).part()
    for cause in causes:
        with part.until_stopped():
            raise cause
    assert (part.stop, whole.stop, whole.stop_of(is_proven=False)) == (stop, stop, stop)
    assert whole.stop_of(is_proven=True) == ("interrupted" if stop == "interrupted" else "finished")


def test_an_event_stops_every_part_even_in_a_set_up():
    part = Budget(event=(event := threading.Event())).part()
    part.poll()
    event.set()
    with pytest.raises(Stopped) as stop:
        part.poll_set_up()
    assert (stop.value.reason, part.is_signalled) == ("interrupted", True)


def test_claims_add_up_to_the_limit_and_a_part_frees_its_own():
    whole = Budget(most_bytes=10**8)
    whole.claim(6 * 10**7)
    (part := whole.part()).claim(4 * 10**7 + GRACE_BYTES)
    with pytest.raises(Stopped):
        part.claim(1)
    assert (part.free_bytes, whole.free_bytes) == (0, 4 * 10**7 + GRACE_BYTES)
    whole.claim(-6 * 10**7)
    assert whole.free_bytes == 10**8


def test_a_form_is_built_once_and_its_bytes_belong_to_no_run():
    def inner(search):
        search.budget.claim(5)
        return []

    def outer(search):
        search.budget.claim(20)
        return search.form(inner)

    search = Search(ksa.Instance([1], [1], 1).model, Budget())
    search.budget.claim(300)
    assert search.form(outer) is search.form(outer) is search.form(inner)
    assert (search.shared_bytes, search.budget.claimed) == (25, 325)


def test_compiling_counts_neither_before_nor_during_a_part(clock):
    device = SimpleNamespace(compile_seconds=0.0)
    whole = Budget(10, device=device)
    clock.now, device.compile_seconds = clock.now + 3, 2.0
    part = whole.part()
    clock.now, device.compile_seconds = clock.now + 5, 6.0
    assert (whole.seconds, part.seconds, part.seconds_left) == (2, 1, 8)


def test_a_large_model_leaves_time_to_check_and_list_its_result(clock):
    class Large(bytes):
        terms, sums, bins = 10**7, 10**5, None

    budget = Budget(1)
    budget.leave_time_for_result(Large(10**6))
    assert budget.seconds_left == pytest.approx(1 - 0.05 - 0.02 - 0.2)


def test_slices_grow_and_shrink_towards_their_time_in_whole_steps(clock):
    pace, sizes = Pace(Budget(), 10), []
    for seconds, most in (0, 999), (0, 999), (0.015, 999), (0.001, 500), (0.15, 999), (9, 999):
        clock.now += seconds
        sizes.append(pace.next(most))
    assert sizes == [10, 160, 420, 500, 130, 10]


@pytest.mark.parametrize(("limit", "left"), [(100, 30), (80, 20), (70, 70)])
def test_what_cannot_be_freed_is_taken_from_later_parts(limit, left):
    whole = Budget(most_bytes=limit)
    part = whole.part().part()
    part.set_aside(70)
    assert (part.free_bytes, whole.part().free_bytes) == (limit, left)
