"""This module measures a campaign's records against the best, by instance and solver."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from statistics import mean
from typing import Any

from ksa.bench.campaign import best_known
from ksa.bench.jobs import REFERENCE
from ksa.bench.own_solvers import OWN_SOLVERS
from ksa.bench.peers import PEERS
from ksa.bench.records import Record, judged
from ksa.bench.standings import Standing, standing_of
from ksa.formats.text import natural_order
from ksa.model.decimals import Number
from ksa.result import exact_gap, relative_gap, to_json

LATE_SHARE, LATE_SECONDS = 0.1, 0.02
FAR_SHARE, FAR_SECONDS = 0.25, 0.05  # over the limit, beyond which a run ranks as a failure
_ORDER = {name: place for place, name in enumerate(["exact", "core", "paper", "greedy", *PEERS])}

# A mean gap, and with further goals the mean shortfall on each goal. Less is better, left to right.
Loss = tuple[Fraction, ...]


@dataclass(frozen=True)
class Run:
    record: Record
    instance: str
    solver: str
    best: Standing | None  # the optimum, or else the best verified choice's
    target_is_proven: bool

    @property
    def target(self) -> Number | None:
        return None if self.best is None else self.best.profit

    @cached_property
    def standing(self) -> Standing:
        return standing_of(self.record)

    @property
    def has_further_goals(self) -> bool:
        return self.best is not None and len(self.best.values) > 1

    @property
    def succeeded(self) -> bool:
        """Tells whether it equals the best on every goal."""
        return not (self.failed or self.best is None or self.best.beats(self.standing))

    @property
    def failed(self) -> bool:
        return self.record["failure"] is not None

    @cached_property
    def gap(self) -> Fraction:
        """Gives the profit's gap to the target. A failure counts as 100%."""
        if self.failed or self.target is None:
            return Fraction(1)
        return exact_gap(self.record["profit"], self.target)

    @property
    def lp_gap(self) -> float | None:
        """Gives the gap to the linear relaxation, as papers on several constraints do."""
        bound = self.record.get("lp_bound")
        if self.failed or not isinstance(bound, int | float | Decimal):
            return None
        return relative_gap(self.record["profit"], Decimal(bound))

    @property
    def late(self) -> bool:
        return self._is_over_the_limit(LATE_SHARE, LATE_SECONDS)

    @property
    def far_too_late(self) -> bool:
        return self._is_over_the_limit(FAR_SHARE, FAR_SECONDS)

    @property
    def ranked_gap(self) -> Fraction:
        return Fraction(1) if self.far_too_late else self.gap

    def _is_over_the_limit(self, share: float, seconds: float) -> bool:
        limit = self.record["settings"].get("time_limit")
        if limit is None or self.failed:
            return False
        return bool(self.record["seconds"] > float(limit) * (1 + share) + seconds)

    @property
    def used_extra_cores(self) -> bool:
        allowed = self.record["settings"].get("threads") or self.record["machine"]["cores"]
        busy = float(self.record.get("cpu_seconds", 0)) - float(
            self.record.get("compile_seconds", 0)
        )
        return bool(busy > 1.25 * allowed * self.record["seconds"] + 0.1)

    @cached_property
    def history(self) -> list[tuple[float, float]]:
        """Lists the seconds and the gap at each improvement, and at the end."""
        if self.failed or self.target is None:
            return []
        steps = self.record.get("improvements", ())
        seen = [(float(seconds), relative_gap(profit, self.target)) for seconds, _, profit in steps]
        return [*seen, (self.record["seconds"], float(self.gap))]

    def seconds_to(self, gap: float) -> float | None:
        """Gives the time at which it came within that gap. A gap of 0 asks for every goal."""
        if gap == 0 and self.has_further_goals:  # a history holds only profits
            return self.record["seconds"] if self.succeeded else None
        return next((seconds for seconds, seen in self.history if seen <= gap), None)


class Scores:
    """Holds a campaign's runs by instance and solver.

    Runs that differ in an instance's numbers or a solver's settings never share a label.
    `evidence` is what the targets come from, if there is more than the records themselves.
    """

    def __init__(
        self,
        records: Sequence[Record],
        evidence: Sequence[Record] = (),
        earlier_runs: Mapping[str, int] | None = None,
    ) -> None:
        self.earlier_runs = earlier_runs or {}  # of each solver's versions that are left out
        best = best_known(evidence or records)
        # Other solvers' proofs have been wrong, and ksa's own must at least stand unrefuted.
        proven = {
            record["instance_hash"]
            for record in evidence or records
            if record["method"] in OWN_SOLVERS
            and record["status"] == "optimal"
            and not best[record["instance_hash"]].beats(standing_of(record))
        }
        records = [record for record in records if record["solver"] != REFERENCE]
        instances = _labels((r["instance"], {"hash": r["instance_hash"][:8]}) for r in records)
        solvers = _labels((r["solver"], r["settings"]) for r in records)
        self.runs = [
            Run(
                judged(record, best.get(digest)),
                instance,
                solver,
                best.get(digest),
                digest in proven,
            )
            for record, instance, solver in zip(records, instances, solvers, strict=True)
            for digest in [record["instance_hash"]]
        ]
        self.instances = sorted(set(instances), key=natural_order)
        places = {run.solver: _ORDER.get(run.record["method"], -1) for run in self.runs}
        self.solvers = sorted(places, key=lambda solver: (places[solver], natural_order(solver)))
        self.by_solver: dict[str, list[Run]] = {solver: [] for solver in self.solvers}
        self.cells: dict[tuple[str, str], list[Run]] = {}
        for run in self.runs:
            self.by_solver[run.solver].append(run)
            self.cells.setdefault((run.instance, run.solver), []).append(run)

    @cached_property
    def has_further_goals(self) -> bool:
        return any(run.has_further_goals for run in self.runs)

    def instances_of(self, solver: str) -> set[str]:
        return {run.instance for run in self.by_solver[solver]}

    @cached_property
    def ranked(self) -> list[str]:
        """Gives the solvers that are ranked, which is on the instances that they all share.

        One is left out if it would cost the others most of those, as a trial on one instance does.
        """
        kept: list[str] = []
        shared = set(self.instances)
        for solver in sorted(self.solvers, key=lambda solver: -len(self.instances_of(solver))):
            own = shared & self.instances_of(solver)
            if len(kept) < 2 or 2 * len(own) >= len(shared):
                kept, shared = [*kept, solver], own
        return [solver for solver in self.solvers if solver in kept]

    @cached_property
    def losses(self) -> list[list[Loss]]:
        """Gives a row for each instance that every ranked solver has run, with each one's loss."""
        rows = ([self.cells.get((name, s), []) for s in self.ranked] for name in self.instances)
        return [_losses(row) for row in rows if all(row)]

    @cached_property
    def ranks(self) -> list[list[float]]:
        """Ranks each row of `losses` from 1. Equals share the mean of their places."""
        return [
            [sum(other < loss for other in row) + (row.count(loss) + 1) / 2 for loss in row]
            for row in self.losses
        ]


def _losses(cells: Sequence[Sequence[Run]]) -> list[Loss]:
    """Gives the loss of each solver's runs on one instance."""
    losses: list[Loss] = [(mean(run.ranked_gap for run in runs),) for runs in cells]
    best = cells[0][0].best
    if best is None or len(best.values) == 1:
        return losses
    # The profit counts again, since against a target of 0 all other profits have the same gap.
    for goal, best_gain in enumerate(best.gains):
        shortfalls = [[_shortfall(run, goal, best_gain) for run in runs] for runs in cells]
        widest = max((abs(one) for own in shortfalls for one in own if one), default=Fraction(1))
        for solver, own in enumerate(shortfalls):
            shares = [Fraction(1) if one is None else one / widest for one in own]
            losses[solver] += (mean(shares),)
    return losses


def _shortfall(run: Run, goal: int, best_gain: Fraction) -> Fraction | None:
    """Gives how far the run is behind the best on one goal, or None if it has no value there."""
    if run.failed or run.far_too_late or goal >= len(run.standing.values):
        return None
    return best_gain - run.standing.gains[goal]


def mean_gap(runs: Sequence[Run]) -> Fraction:
    return sum((run.gap for run in runs), Fraction(0)) / len(runs)


def _labels(named: Iterable[tuple[str, Mapping[str, Any]]]) -> list[str]:
    """Gives each name, with whichever of its traits differ among the bearers of that name."""
    entries = [
        (name, {key: to_json(value) for key, value in traits.items()}) for name, traits in named
    ]
    variants: dict[str, dict[Hashable, dict[str, str]]] = {}
    for name, traits in entries:
        variants.setdefault(name, {})[frozenset(traits.items())] = traits

    def label(name: str, traits: dict[str, str]) -> str:
        others = variants[name].values()
        differing = [
            key for key in traits if any(other.get(key) != traits[key] for other in others)
        ]
        shown = ", ".join(f"{key} {traits[key]}".replace('"', "") for key in differing)
        return f"{name} [{shown}]" if shown else name

    return [label(*entry) for entry in entries]
