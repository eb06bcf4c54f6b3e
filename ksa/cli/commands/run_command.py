"""This module defines the command `ksa run`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from ksa.arguments import whole_number
from ksa.calls.anneal import METHODS, Annealer
from ksa.cli import options
from ksa.cli.printing import print_result
from ksa.cli.progress import progress_bar
from ksa.devices.protocol import MOST_THREADS
from ksa.engines.annealers.paper import PAPER_CHAINS
from ksa.engines.annealers.schedule import Schedule
from ksa.errors import InputError
from ksa.formats import load_many
from ksa.formats.benchmarks.builtin import is_built_in
from ksa.instance import Instance
from ksa.model.decimals import Number
from ksa.result import Result

_SCHEDULE = {
    "start_temperature": "start",
    "end_temperature": "end",
    "alpha": "alpha",
    "moves_per_temperature": "moves_per_temperature",
}

EXAMPLES = ("ksa run KP16", "ksa run KP16 --method core --time-limit 1")


@click.command(cls=options.Reading, examples=EXAMPLES)
@options.instances
@click.option("--method", type=click.Choice(METHODS), default="paper", help="[default: paper]")
@options.device
@options.seed
@click.option(
    "--chains",
    type=int,
    metavar="N",
    help="[default: 1024 x 1024; core: 1024 a round; tempering: 8]",
)
@click.option("--blocks", type=int, metavar="N", help="Run blocks x threads chains.")
@click.option("--threads", type=int, metavar="N", help="For --blocks.  [default: 1024]")
@options.workers
@click.option("--sequential", is_flag=True, help="One CPU chain with the moves of all the chains.")
@click.option("--runs", type=int, default=1, metavar="N", help="Repeat with the next seeds.")
@options.time_limit
@click.option("--moves", type=int, metavar="N", help="The most moves of all chains together.")
@click.option(
    "--start", type=Path, metavar="FILE", help="Not for paper: --json output or positions."
)
@click.option("--start-temperature", type=float, metavar="T", help="[default: 1000]")
@click.option("--end-temperature", type=float, metavar="T", help="[default: 1]")
@click.option("--alpha", type=float, metavar="A", help="The cooling factor.  [default: 0.95]")
@click.option("--moves-per-temperature", type=int, metavar="N", help="[default: 1]")
@options.as_json
@options.reading
def command(sources: tuple[str, ...], runs: int, as_json: bool, **values: Any) -> None:
    """Run simulated annealing on a CPU or a GPU.

    The method `paper` is the published one. `core` finds far better answers, and needs no schedule.
    `tempering` takes every model, with any rules, pairs or knapsacks.
    """
    read_options = options.take_read_options(values)
    annealer = _annealer(**values)
    seeds = range(annealer.seed, annealer.seed + whole_number(runs, "runs", 1, 10**9))
    replace(annealer, seed=seeds[-1])  # checks it before any work is done
    for instance in load_many(sources, read_options):
        results, optimum = [], None if as_json else _known_optimum(instance)
        try:
            for seed in seeds:
                with progress_bar(f"{instance.name}, seed {seed}") as bar:
                    result = replace(annealer, seed=seed).run(instance, watcher=bar.watch)
                print_result(instance, result, as_json, optimum)
                results.append(result)
        finally:
            if len(results) > 1 and not as_json:
                click.echo(_summary(results))


def _known_optimum(instance: Instance) -> Number | None:
    """Gives the optimum that the file states. That of a built-in instance takes a millisecond."""
    if not (is_built_in(instance.source.path) and instance.model.is_textbook):
        return instance.source.stated_optimum
    from ksa.calls.solve import solve

    return solve(instance).profit


def _annealer(sequential: bool, blocks: int | None, start: Path | None, **values: Any) -> Annealer:
    given = {field: values.pop(option) for option, field in _SCHEDULE.items()}
    cooling = {field: value for field, value in given.items() if value is not None}
    if start:
        from ksa.formats.start_file import read_start

        values["start"] = read_start(start)
    annealer = Annealer(**values, schedule=Schedule(**cooling) if cooling else None)
    if blocks is not None:
        if annealer.chains is not None:
            raise InputError("--blocks and --chains both set the number of chains; give one")
        chains = whole_number(blocks, "blocks", 1, 2**31 - 1) * (annealer.threads or MOST_THREADS)
        annealer = replace(annealer, chains=chains)
    if not sequential:
        return annealer
    if annealer.method != "paper" or annealer.device == "gpu":
        raise InputError("--sequential is the paper's CPU run; leave out --method and --device")
    schedule = annealer.schedule or Schedule()
    period = schedule.moves_per_temperature * (annealer.chains or PAPER_CHAINS)
    schedule = replace(schedule, moves_per_temperature=period)
    return replace(annealer, device="cpu", workers=1, chains=1, schedule=schedule)


def _summary(results: list[Result]) -> str:
    from ksa.reports.sheet import Sheet, rounded, significant
    from ksa.reports.summary import spread

    profits, minimizes = [result.profit for result in results], results[0].objective == "minimize"
    row = [rounded(value, 6) for value in spread(profits, minimizes)]
    row.append(significant(sum(result.seconds for result in results) / len(results)))
    title = f"{results[0].instance}: {len(results)} runs on {results[0].device_name}"
    header = ["Best", "Worst", "Mean", "Median", "SD", "Mean time (s)"]
    return Sheet("runs", title, header, [row], text_columns=()).render("text")
