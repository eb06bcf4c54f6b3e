"""This reply runs an annealer on one of the paper's instances, and draws its curve as it goes."""

import time
from decimal import Decimal
from typing import Any

from ksa.calls.anneal import Annealer
from ksa.calls.solve import solve
from ksa.errors import InputError
from ksa.formats import load
from ksa.formats.benchmarks.builtin import BUILTIN_NAMES, builtin_path
from ksa.model.decimals import Number, in_full
from ksa.result import Improvement, relative_gap
from ksa.search.state import Progress
from ksa.views.commands import command_line
from ksa.views.html.charts import Axis, Chart, Dot, steps_through
from ksa.web.fragments import fragment
from ksa.web.jobs import Job, Line
from ksa.web.question import MALFORMED

CHAINS = {"1048576": "1,048,576, as in the paper", "65536": "65,536", "1024": "1,024"}
PLACES = 4  # of a second


def reply(sent: Any, job: Job) -> Line:
    name, method, chains, seed = (
        str(sent.get(key)) for key in ("name", "method", "chains", "seed")
    )
    if name not in BUILTIN_NAMES or method not in ("paper", "core") or chains not in CHAINS:
        raise InputError(MALFORMED)
    if not (seed.isascii() and seed.isdigit() and len(seed) < 20):
        raise InputError("the seed is no whole number; type one such as 0")
    instance = load(builtin_path(name))
    optimum, seen, started = solve(instance).profit, list[Improvement](), time.monotonic()

    def watch(progress: Progress) -> None:
        if seen and job.is_due():
            job.send(_drawn(seen, optimum, time.monotonic() - started) | {"share": progress.share})

    own = int(chains) if method == "paper" else None
    annealer = Annealer(method=method, seed=int(seed), chains=own, stop=job.stop)
    result = annealer.run(instance, seen.append, watch)
    words = ["ksa", "run", name, "--method", method, "--seed", seed]
    words += ["--chains", str(result.chains)] if result.chains else []
    words += ["--moves", str(result.moves)] if method == "core" and result.moves else []
    seen = seen or [Improvement(result.seconds, result.moves, result.profit)]
    facts = fragment("run_facts", instance, result, command_line(words))
    return _drawn(seen, optimum, result.seconds) | {"facts": facts}


def _drawn(seen: list[Improvement], optimum: Number, seconds: float) -> Line:
    times = [round(Decimal(own), PLACES) for own in (*(one.seconds for one in seen), seconds)]
    x = Axis("Seconds", [0, *times], PLACES, in_full)
    y = Axis("Best profit", [seen[0].profit, optimum], 0, in_full)
    dots = [
        Dot(x.at(at), 100 - y.at(one.profit), f"{in_full(one.profit)} after {one.moves:,} moves")
        for at, one in zip(times, seen, strict=False)
    ]
    level = 100 - y.at(optimum), "proven optimum"
    chart = Chart(x, y, dots, steps_through(dots, x.at(max(times))), level=level)
    best = seen[-1].profit
    figures = in_full(best), in_full(optimum), relative_gap(best, optimum)
    return {"curve": fragment("curve", chart, *figures)}
