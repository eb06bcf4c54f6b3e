"""This module runs ksa's own solvers as a campaign calls them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from ksa.analysis.bins.packing import plain_bound
from ksa.analysis.goal_models import sides
from ksa.bench.jobs import UNSUPPORTED, Answer, NoAnswer, Prepare, Solver
from ksa.calls.anneal import METHODS, Annealer
from ksa.calls.checked_results import result_of_search
from ksa.calls.solve import solve
from ksa.devices.cpu import Cpu
from ksa.engines.annealers.core_exchanges import ExchangeAnnealer
from ksa.engines.annealers.schedule import Schedule
from ksa.engines.bins.engines import FIRST_FIT
from ksa.engines.forms.knapsack import KnapsackForm
from ksa.engines.forms.matrix import MatrixForm
from ksa.engines.forms.start import keep_start, usual_start
from ksa.engines.forms.useful_copies import with_limited_copies
from ksa.engines.forms.zero_one import zero_one_form
from ksa.errors import Infeasible, InputError
from ksa.instance import Instance
from ksa.lowering.switches import Switched
from ksa.machine import cpu_model
from ksa.model.choices import Choice
from ksa.model.model import Model
from ksa.result import Result, as_record, items_of
from ksa.search.budget import Budget
from ksa.search.scheduler import Scheduler
from ksa.search.state import Search
from ksa.version import __version__

OWN_SOLVERS = ("paper", "core", "tempering", "exact", "greedy")

_DETAILS = ("device", "device_name", "stop", "chains", "moves", "compile_seconds", "improvements")


def own_solver(name: str, kind: str, **settings: Any) -> Solver:
    return Solver(name, kind, {**settings, "version": __version__})


def supported(model: Model) -> KnapsackForm | MatrixForm:
    """Gives a lowered model as 0/1 items under rows, or tells the campaign that it cannot."""
    try:
        return zero_one_form(model, Budget())
    except Infeasible:
        raise
    except InputError as error:
        raise NoAnswer(str(error), UNSUPPORTED) from None


def refuse_bins(model: Model) -> None:
    if model.bins or model.bin_rules:
        raise NoAnswer("it takes no bins and no rules for each", UNSUPPORTED)


def refuse_goals(model: Model) -> None:
    refuse_bins(model)
    if model.has_goals:
        raise NoAnswer("it takes no target and no further goal", UNSUPPORTED)
    if model.distinct:
        raise NoAnswer("it takes no limit on different values", UNSUPPORTED)


def run_own(solver: Solver, instance: Instance, seed: int) -> Answer:
    settings = solver.settings
    if solver.kind in METHODS:
        refuse_bins(instance.model)
    if solver.kind == "paper" and not instance.model.is_textbook:
        raise NoAnswer("it takes one constraint", UNSUPPORTED)
    if solver.kind == "core" and not instance.model.is_textbook:
        model = sides(instance.model.lowered())[0].model
        supported(Switched(model).model if model.distinct else model)
    if solver.kind == "greedy" and instance.model.bins:
        result = _first_fit(instance)
    elif solver.kind == "greedy":
        refuse_goals(instance.model)
        result = _greedy(instance)
    elif solver.kind == "exact":
        memory, threads = settings.get("search_memory"), settings.get("threads", 1)
        result = solve(instance, settings["time_limit"], memory_limit=memory, workers=threads)
    else:
        period = settings.get("moves_per_temperature")
        result = Annealer(
            method=solver.kind,
            device=settings["device"],
            seed=seed,
            chains=settings.get("chains"),
            moves=settings.get("moves"),
            time_limit=settings.get("time_limit"),
            workers=settings.get("threads"),
            schedule=Schedule(moves_per_temperature=period) if period else None,
        ).run(instance)
    if result.stop == "interrupted":
        raise KeyboardInterrupt  # half a run is no record
    record = as_record(result)
    details = {name: record[name] for name in _DETAILS}
    optimal = result.status == "optimal"
    return Answer(items_of(result), result.seconds, optimal, result.bound, details)


def load_own(solver: Solver) -> Prepare:
    def prepare(instance: Instance, seed: int, time_limit: float | None) -> Callable[[], Answer]:
        limited = replace(solver, settings={**solver.settings, "time_limit": time_limit})
        return partial(run_own, limited, instance, seed)

    return prepare


def _greedy(instance: Instance) -> Result:
    search = Search(model := instance.model.lowered(), Budget())
    try:
        _greedy_by_rows(supported(model), search)
    except NoAnswer as error:
        if error.kind != UNSUPPORTED:
            raise
        search.narrow(with_limited_copies(model, search.budget))
        keep_start(search.form(usual_start), search)
    return _greedy_result(instance, search)


def _first_fit(instance: Instance) -> Result:
    search = Search(instance.model.lowered(), Budget())
    search.tighten(plain_bound(search.model))
    Scheduler(search, [FIRST_FIT]).run()
    return _greedy_result(instance, search)


def _greedy_result(instance: Instance, search: Search) -> Result:
    details = {"method": "greedy", "device": "cpu", "device_name": cpu_model(), "stop": "finished"}
    return result_of_search(instance, search, "", details)


def _greedy_by_rows(form: KnapsackForm | MatrixForm, search: Search) -> None:
    if isinstance(form, KnapsackForm):
        chosen = form.knapsack.greedy()
    elif (best := ExchangeAnnealer(form, search.budget, Cpu(1), 0, 1).best) is not None:
        chosen = best
    else:
        raise NoAnswer("its choice does not keep the constraints")
    search.tighten(form.gain(form.bound()))
    search.keep(Choice(form.counts(chosen)), form.gain(form.profit(chosen)))
