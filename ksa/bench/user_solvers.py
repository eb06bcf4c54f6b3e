"""This module loads and calls the user's own solver.

The campaign only reads its source; a worker runs it.
"""

import hashlib
import importlib
import inspect
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext, suppress
from importlib.machinery import PathFinder
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

from ksa.analysis.goal_models import standing
from ksa.bench.jobs import Answer, NoAnswer, Prepare, Solver, UserCode
from ksa.errors import InputError
from ksa.files import note_input
from ksa.instance import Instance
from ksa.model.checker import check
from ksa.model.choices import choice_of, listed_choice
from ksa.model.decimals import number_of
from ksa.result import Improvement, Result, items_of
from ksa.system import alarm


def user_solver(given: str, settings: dict[str, Any]) -> Solver:
    """Finds the solver `file.py:function` or `module:function`, which `name=` may precede."""
    place, _, function = given.rpartition(":")
    name, equals, rest = place.partition("=")
    if name and equals and not os.path.exists(place):
        place = rest
    else:
        name = f"{Path(os.path.normpath(place)).as_posix()}:{function}"
    is_file = place.endswith(".py") or bool(os.path.dirname(place))
    path = Path(os.path.abspath(place)) if is_file else _module_file(place)
    try:
        source = path.read_bytes()
        note_input(path, place)
    except OSError as error:
        raise InputError(f"cannot read the solver {place}: {error.strerror}; check it") from None
    lone = is_file or (path.name == f"{place}.py")
    module, folder = (path.stem, path.parent) if lone else (place, Path.cwd())
    code = UserCode(module, function, str(folder), str(path), source if lone else None)
    identity = {"function": function, "version": _digest(source)}
    return Solver(name, "user", settings | identity, code)


def _module_file(module: str) -> Path:
    """Finds a module's file without importing it, or the packages above it."""
    top, *below = parts = module.split(".")
    spec = None
    if all(part.isidentifier() for part in parts):
        spec = PathFinder.find_spec(top, [os.getcwd()]) or find_spec(top)
    for part in below:
        spec = spec and PathFinder.find_spec(part, list(spec.submodule_search_locations or ()))
    if spec is None or not spec.has_location or spec.origin is None:
        raise InputError(f"there is no module {module!r}; install it, or give file.py:function")
    return Path(spec.origin)


def _digest(source: bytes) -> str:
    return hashlib.sha256(source).hexdigest()[:12]


def load_user(solver: Solver, code: UserCode) -> Prepare:
    sys.path.insert(0, code.folder)
    if code.source is None:
        module = importlib.import_module(code.module)
        if _digest(Path(module.__file__ or "").read_bytes()) != solver.settings["version"]:
            raise InputError(f"{code.module} changed or differs on a worker; run the command again")
    else:
        name = f"{code.module}_solver" if code.module in sys.modules else code.module
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = code.path
        exec(compile(code.source, code.path, "exec"), vars(module))
    function: Any = getattr(module, code.function, None)
    if not callable(function):
        raise InputError(f"{code.module} has no function {code.function!r}; check its name")
    _check_signature(function, solver.name)

    def prepare(instance: Instance, seed: int, time_limit: float) -> Callable[[], Answer]:
        _ = instance.profits, instance.weights  # made on first use, which is not the solver's work
        return lambda: _call(function, instance, seed, time_limit)

    return prepare


def _check_signature(function: Any, name: str) -> None:
    try:
        inspect.signature(function).bind(None, None, None)
    except TypeError:
        raise InputError(f"{name} must take (instance, seed, time_limit); change it") from None
    except ValueError:
        pass  # a compiled function may not tell


def _call(function: Any, instance: Instance, seed: int, time_limit: float) -> Answer:
    started = time.perf_counter()
    returned = function(instance, seed, time_limit)
    if inspect.isgenerator(returned) and returned.__name__ != "<genexpr>":
        return _best_of(_then_its_return(returned), instance, started, time_limit)
    if isinstance(returned, Iterator):
        returned = list(returned)
    seconds = time.perf_counter() - started
    # As plain numbers, so that no object of the solver's leaves its process.
    items = listed_choice(instance.model, choice_of(instance.model, items_of(returned)))
    if not isinstance(returned, Result):
        return Answer(items, seconds)
    return Answer(
        items, seconds, returned.status == "optimal", number_of(returned.bound, "its bound")
    )


def _then_its_return(generator: Any) -> Iterator[Any]:
    if (last := (yield from generator)) is not None:
        yield last


def _best_of(choices: Iterator[Any], instance: Instance, started: float, limit: float) -> Answer:
    """Gives the best choice that a generator yields. The clock stands while one is checked."""
    model = instance.model
    best: Iterable[Any] = ()
    best_gains: tuple[int, ...] = ()
    history: list[Improvement] = []
    with suppress(StopIteration, _TimeIsUp):
        while True:
            if (left := started + limit - time.perf_counter()) <= 0 and history:
                break
            with alarm(left, _ring) if history else nullcontext():
                choice = next(choices)
            paused = time.perf_counter()
            items = listed_choice(model, choice := choice_of(model, items_of(choice)))
            profit, _, _, faults = check(model, *choice)
            if faults:
                return Answer(items, paused - started)
            gains = (model.gain(profit),) if model.bins else standing(model, choice.counts)
            if gains > best_gains:
                best, best_gains = items, gains
                history.append(Improvement(paused - started, 0, profit))
            started += time.perf_counter() - paused
    if not history:
        raise NoAnswer("it yielded nothing")
    return Answer(best, time.perf_counter() - started, details={"improvements": history})


class _TimeIsUp(BaseException):
    """Stops a solver at its time limit. It is no Exception, so the solver's handlers miss it."""


def _ring() -> None:
    raise _TimeIsUp
