"""This module turns what a solver said into a record, believing none of it.

docs/bench.md has the format.
"""

import platform
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any

import numpy as np

from ksa.bench.jobs import Failure, Job, Outcome
from ksa.bench.standings import Standing, further_goals, standing_of
from ksa.engines.annealers.core_exchanges import relaxed_profit
from ksa.engines.forms.matrix import MatrixForm
from ksa.engines.forms.zero_one import zero_one_form
from ksa.errors import InputError
from ksa.machine import cpu_cores, cpu_model, memory_bytes
from ksa.model.bins.listing import Bin, copies_in_bin
from ksa.model.checker import check
from ksa.model.choices import choice_of, listed_choice
from ksa.model.decimals import Number
from ksa.model.model import Model
from ksa.result import SCHEMA
from ksa.search.budget import Budget, Stopped
from ksa.version import __version__

RELAXATION_SECONDS = 10.0

Record = dict[str, Any]


@cache
def this_machine() -> Mapping[str, Any]:
    return {
        "cpu": cpu_model(),
        "cores": cpu_cores(),
        "memory_gb": round(memory_bytes() / 1e9),
        "system": f"{platform.system()} {platform.machine()}",
    }


def these_versions() -> dict[str, str]:
    return {"ksa": __version__, "python": platform.python_version(), "numpy": np.__version__}


def make_record(job: Job, outcome: Outcome, best_known: Standing | None) -> Record:
    answer, model = outcome.answer, job.instance.model
    record: Record = {
        "schema": SCHEMA,
        "key": job.key,
        "instance": job.instance.name,
        "instance_hash": job.instance_hash,
        "n": len(job.instance),
        "capacity": model.capacity and model.capacity.limit,
        "solver": job.solver.name,
        "method": job.solver.kind,
        "settings": dict(job.solver.settings),
        "seed": job.seed,
        "status": "failed",
        "failure": None,
        "message": None,
        "profit": None,
        "weight": None,
        "bound": None,
        "seconds": answer.seconds,
        "device": "cpu",
        "device_name": outcome.machine["cpu"],
        "machine": dict(outcome.machine),
        "versions": dict(outcome.versions),
    }
    if not job.instance.model.is_textbook:
        record["lp_bound"] = _lp_bound(model)
        record["objective"] = "minimize" if model.minimizes else "maximize"
    if isinstance(answer, Failure):
        return failed(record, answer.kind, answer.message)
    record |= answer.details
    try:
        counts, loads, plan = choice = choice_of(model, answer.items)
    except InputError as error:
        return failed(record, "invalid", str(error))

    profit, uses, _, faults = check(model, *choice)
    weight = uses[0].used if model.capacity else None
    items = np.flatnonzero(counts)
    record |= {"profit": profit, "weight": weight, "bound": answer.bound, "items": items.tolist()}
    record |= further_goals(model, counts)
    if job.instance.model.copies is not None:
        record["counts"] = counts[items].tolist()
    if loads is not None:
        parts: Any = listed_choice(model, choice)
        record["knapsacks"] = [{"items": list(p), "counts": list(p.values())} for p in parts]
    if plan is not None:
        record["bins"] = [_entry(load) for load in listed_choice(model, choice)]
    if faults:
        return failed(
            record, "broken rule" if faults[0].is_of_a_rule else "overweight", faults[0].text
        )
    # A history is a claim too, so none of it may exceed the checked profit.
    record["improvements"] = [
        [round(seconds, 6), moves, seen]
        for seconds, moves, seen in record.get("improvements", ())
        if not beats(record, seen, profit)
    ]
    record["status"] = "optimal" if answer.claims_optimal else "feasible"
    return judged(record, best_known)


def _entry(load: Bin) -> dict[str, Any]:
    copies = copies_in_bin(load)
    return {
        "kind": load.kind,
        "times": load.times,
        "items": [*copies],
        "counts": [*copies.values()],
    }


@lru_cache(maxsize=4)
def _lp_bound(model: Model) -> float | None:
    if model.bins or model.bin_rules:
        return None
    try:
        form = zero_one_form(model := model.lowered(), budget := Budget(RELAXATION_SECONDS))
        return relaxed_profit(model, form, budget) if isinstance(form, MatrixForm) else None
    except (InputError, Stopped):
        return None


def beats(record: Record, first: Number, second: Number) -> bool:
    """Tells whether the first profit is the better, by the objective of the record's instance."""
    return first < second if record.get("objective") == "minimize" else first > second


def failed(record: Record, kind: str, message: str) -> Record:
    return {**record, "status": "failed", "failure": kind, "message": message}


def is_verified(record: Record) -> bool:
    """Tells whether the record's items are a feasible choice, whatever else it claimed."""
    return record["failure"] in (None, "false proof")


def judged(record: Record, best_known: Standing | None) -> Record:
    """Fails the record if a verified choice refutes its bound, or beats its optimum on any goal."""
    if record["failure"] is not None:
        return record
    known = own = standing_of(record)
    if best_known is not None and best_known.beats(own):
        known = best_known
    if record["status"] == "optimal":
        claim = own
    elif record["bound"] is not None:  # which is only the profit's
        claim = Standing((record["bound"],), own.minimizes[:1])
    else:
        return record
    if known.beats(claim):
        message = f"it claimed that nothing beats {claim}, but {known} exists"
        return failed(record, "false proof", message)
    return record
