from collections.abc import Callable, Sequence
from enum import Enum
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

_Label = TypeVar("_Label")
Poll = Callable[[], object]  # called some fifty times a second; it stops the work by raising

def paths() -> list[str]:
    """Lists the CPU paths that this machine can run, fastest first."""

def ratio_order(profits: NDArray[np.int64], weights: NDArray[np.int64]) -> NDArray[np.int64]:
    """Gives the positions by falling profit / weight, compared exactly.

    Ties keep the given order.
    """

class PaperChains32:
    """Runs the paper's chains on rows of (profit, weight), sorted by ratio, that do not all fit."""

    class Chain:
        number: int
        best: int

    def __init__(
        self,
        path: str,
        items: NDArray[np.signedinteger],
        inside: int,
        slack: int,
        profit: int,
        temperatures: NDArray[np.uint32],
        moves_per_temperature: int,
        seed: int,
        /,
    ) -> None: ...
    def run(self, first: int, count: int, moves: int, workers: int, /) -> tuple[int, int]:
        """Runs these chains, and gives the best profit and the lowest chain that reached it."""

    def start(self, number: int, /) -> Chain: ...
    def advance(self, chains: Sequence[Chain], moves: int, workers: int, /) -> list[Chain]:
        """Gives copies of the chains, `moves` further on. Each must stand at a multiple of four."""

    def replay(self, chain: Chain, profit: int, end: int, /) -> NDArray[np.uint8]:
        """Gives a flag for each item, as the chain has them when it first reaches `profit`.

        That must be before move `end`.
        """

class PaperChains64(PaperChains32): ...

CHAIN_GROUP: int
CORE_MOVES: int

class CorePlanner:
    """Plans the cores of the core annealer, and keeps its current and best choices.

    It takes rows of (profit, weight) by falling ratio. Each has a profit and fits, but not all fit.
    """

    best_profit: int
    narrow: bool  # whether its cores fit 32-bit values

    def __init__(self, items: NDArray[np.int64], capacity: int, seed: int, /) -> None: ...
    def plan32(self, first: int, count: int, workers: int, /) -> NDArray[np.signedinteger]:
        """Gives these cores, one after another, laid out as Core in common/core_move.h."""

    def plan64(self, first: int, count: int, workers: int, /) -> NDArray[np.signedinteger]: ...
    def follow(self, core: int, chain: int, /) -> int:
        """Makes the chain's best state the current choice, and gives its gain."""

    def kick(self, number: int, from_best: bool, /) -> None: ...
    def offer(self, flags: NDArray[np.uint8], /) -> None: ...
    def best(self) -> NDArray[np.uint8]: ...

def run_cores(
    path: str,
    cores: NDArray[np.signedinteger],
    chains_per_core: int,
    seed: int,
    first: int,
    count: int,
    workers: int,
    /,
) -> tuple[int, int]:
    """Runs these chains, and gives the best gain and the lowest chain that reached it."""

def cardinality_bound(items: NDArray[np.int64], capacity: int, /) -> int:
    """Gives a bound on the profit from the number of items, for rows like CorePlanner's."""

# common/launch.h describes these.
MOST_BLOCK_THREADS: int
RESIDENT_BLOCKS: int
RESIDENT_WARPS: int
MOST_STAMP: int
WINNER_WORDS: int
CORE_VALUES: int

class Storage(Enum):
    bytes = ...
    direct = ...
    hashed = ...

class PaperLayout:
    storage: Storage
    threads: int
    own_offset: int
    own_bytes: int
    shared_bytes: int
    table_places: int
    table_bytes: int
    paused_bytes: int

def paper_layout(size: int, value_bytes: int, moves: int, is_frugal: bool, /) -> PaperLayout: ...
def exchange_shared_bytes(priced_rows: int, /) -> int: ...
def core_shared_bytes(threads: int, chains_per_core: int, value_bytes: int, /) -> int: ...

class Matrix:
    """Holds 0/1 items under several rows.

    multidimensional/matrix.h gives the limits on the numbers.
    """

    def __init__(
        self,
        profits: NDArray[np.int64],
        rows: list[NDArray[np.int64]],
        capacities: NDArray[np.int64],
        is_equality: NDArray[np.uint8],
        poll: Poll,
        /,
    ) -> None: ...

def decisions(matrix: Matrix, profit: int, poll: Poll, /) -> NDArray[np.uint8]:
    """Tells where each item is in every choice with at least this profit.

    It gives 0 for out, 1 for in, and 2 if that is open.
    """

class Prover:
    wanted: int  # the least profit that is still of interest
    bound: int  # of what is left to search
    work: int
    bytes_after_a_round: int

    def __init__(self, matrix: Matrix, is_relaxed: bool, poll: Poll, /) -> None:
        """Sets up the search.

        With `is_relaxed` it lists every choice of interest, and never raises `wanted` itself.
        """

    def advance(self, workers: int, /) -> None: ...
    def take_found(self) -> list[NDArray[np.uint8]]: ...

EXCHANGE_MOVES: int
EXCHANGE_CHAINS: int  # on one core

class ExchangePlanner:
    """Plans and runs the cores of the annealer for a matrix without equalities."""

    rows: int
    priced: int
    bound: int  # -1 if nothing fits
    relaxed_profit: float
    best_profit: int  # -1 until something fits

    def __init__(self, matrix: Matrix, seed: int, poll: Poll, /) -> None: ...
    def values(self) -> NDArray[np.int64]:
        """Gives the items' numbers, as ExactItems in common/exchange_move.h has them."""

    def plan(self, first: int, count: int, /) -> NDArray[np.uint8]:
        """Gives these cores, one after another."""

    def run(
        self, path: str, cores: NDArray[np.uint8], first: int, count: int, workers: int, /
    ) -> NDArray[np.int64]:
        """Gives each core's best gain among its chains, and the lowest chain that reached it."""

    def follow(self, chain: int, /) -> int: ...
    def offer(self, flags: NDArray[np.uint8], /) -> None: ...
    def best(self) -> NDArray[np.uint8]: ...

class SparseModel:
    """Holds a model as forms/sparse.py has it. sparse/model.h gives the limits on the numbers."""

    def __init__(
        self,
        gains: NDArray[np.int64],
        fewest: NDArray[np.int64],
        most: NDArray[np.int64],
        starts: NDArray[np.int64],
        items: NDArray[np.int32],
        weights: NDArray[np.int64],
        ranges: NDArray[np.int64],
        needs: NDArray[np.int64],
        rivals: NDArray[np.int64],
        pairs: NDArray[np.int64],
        knapsack_weights: NDArray[np.int64],
        capacities: NDArray[np.int64],
        poll: Poll,
        /,
    ) -> None: ...
    def greedy(
        self, passes: int, poll: Poll, /
    ) -> tuple[NDArray[np.int64] | None, int, NDArray[np.float64], NDArray[np.float64]]:
        """Gives a greedy choice, a bound, the rows' prices, and each item's gain at those prices.

        The choice is (knapsack, item, copies) in turn, or None if it finds none.
        """

TEMPERING_BLOCK: int
TEMPERING_STAGES: int
TEMPERING_SHARED_BYTES: int
REPORT_WORDS: int
LOOK_MOVES: int
NO_MERIT: int
MOST_DENSE: int
MOST_SPARSE: int

def tempering_layout(landscape: NDArray[np.uint8], /) -> tuple[int, int]:
    """Gives the bytes of one chain, and where its best places start in them."""

def tempering_set_up_steps(landscape: NDArray[np.uint8], /) -> int: ...
def temper(
    path: str,
    landscape: NDArray[np.uint8],
    memory: NDArray[np.uint8],
    plans: NDArray[np.int64],
    start: NDArray[np.int32],
    seed: int,
    cycle_start: int,
    first: int,
    last: int,
    workers: int,
    /,
) -> NDArray[np.int64]:
    """Runs some moves of each chain, and gives their reports.

    `memory` and `plans` have a row for each chain. See tempering/.
    """

class Twins:
    """Merges identical items into bundles. The rows are (profit, weight), by falling ratio."""

    def __init__(self, items: NDArray[np.int64], capacity: int, /) -> None: ...
    @property
    def saves_much(self) -> bool: ...
    def bundles(self) -> NDArray[np.int64]:
        """Gives each bundle's profit and weight in turn."""

    def items_of(self, chosen: NDArray[np.uint8], /) -> NDArray[np.uint8]: ...

class Subsets:
    """Lists each group's undominated subsets."""

    def __init__(self, most_work: int, /) -> None: ...
    def add(
        self, items: NDArray[np.int64], starts: NDArray[np.int64], ranges: NDArray[np.int64], /
    ) -> bool:
        """Adds the subsets of some groups, and gives False when the work has run out.

        Items are (profit, weight, mark). A group's range is its least and most sum of marks, and
        its most weight.
        """

    def sums(self) -> NDArray[np.int64]: ...
    def starts(self) -> NDArray[np.int64]: ...
    def items_of(self, options: NDArray[np.int64], /) -> NDArray[np.int64]: ...

class MultipleChoice:
    """Solves a multiple-choice knapsack on rows of (profit, weight).

    `starts` has each group's first row, and then the end.
    """

    work: int
    profit: int
    bound: int

    def __init__(
        self, items: NDArray[np.int64], starts: NDArray[np.int64], capacity: int, most_bytes: int, /
    ) -> None: ...
    def advance(self, work: int, poll: Poll, /) -> bool:
        """Goes on for about this much work, and gives False when memory has run out."""

    def chosen(self) -> NDArray[np.int64]:
        """Gives the row that is chosen in each group."""

FIRST_WORK: int
LEAST_SAVING: int
ALL_METHODS: int

def split_labels(
    places: NDArray[np.int64], ends: NDArray[np.int64], labels: tuple[_Label, ...], /
) -> list[tuple[_Label, ...]]:
    """Gives the labels at each run of places. Labels must be numbers or text."""

def list_chosen(
    flags: NDArray[np.uint8], first: NDArray[np.int64], second: NDArray[np.int64], /
) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]:
    """Gives the items of all rows of flags, where each row ends among those, and its two sums."""

def chosen_of(counts: NDArray[np.int64], numbers: tuple[_Label, ...], /) -> tuple[_Label, ...]:
    """Gives the numbers whose count is not 0."""

def solve_few(
    profits: NDArray[np.generic], weights: NDArray[np.generic], capacity: object, /
) -> tuple[tuple[int, ...], int, int, int] | None:
    """Gives the chosen items, the optimum, and those items' own profit and weight.

    It gives None at once unless the items are few, easy, and in 64 bits like the capacity.
    """

def solve_easy(
    profits: NDArray[np.int64],
    weights: NDArray[np.int64],
    capacity: int,
    work: int,
    most_bytes: int,
    counts: NDArray[np.int64],
    /,
) -> int | None:
    """Gives the proven optimum, if the instance is usual and easy. It then fills `counts`."""

def guess(
    profits: NDArray[np.int64], weights: NDArray[np.int64], capacity: int, /
) -> tuple[NDArray[np.uint8], int] | None:
    """Gives a good choice and a bound, in linear time, if the instance is usual."""

class ExactSolver64:
    """Solves one knapsack exactly.

    It takes rows of (profit, weight) by falling ratio. Each has a profit and fits, but not all fit.
    """

    needs_offers: bool
    profit: int
    bound: int

    def __init__(
        self, items: NDArray[np.uint64], capacity: int, bound: int, most_bytes: int, methods: int, /
    ) -> None: ...
    def advance(self, work: int, workers: int, poll: Poll, /) -> bool:
        """Goes on for about this much work, and gives False when memory has run out."""

    def offer(self, flags: NDArray[np.uint8], /) -> None: ...
    def chosen(self) -> NDArray[np.uint8]: ...

class ExactSolver128(ExactSolver64):
    """Solves one knapsack exactly, with 128-bit values.

    Each value takes two columns: its low word, then its high word.
    """

FLIP_TABLE_BYTES: int

class FlipLister(Lister):
    """Does as a Lister for choices of any size, but without a limit on each item's uses."""

    def __init__(self, matrix: Matrix, differ: int, poll: Poll, /) -> None: ...

class Lister:
    """Lists the best choices of a matrix, whose profits may be negative.

    A choice is its items in rising order.
    """

    def __init__(
        self, matrix: Matrix, differ: int, most_uses: int, most_bytes: int, poll: Poll, /
    ) -> None: ...
    def give(self, items: list[int], /) -> None: ...
    def next(self, wanted: int, most_work: int, /) -> list[list[int]] | None:
        """Gives the next best choices, or an empty list if no choice is left.

        It gives None if the work or the memory does not suffice.
        """

class Matcher:
    """Picks a given number of items whose weights sum to a target, or to just below it.

    `aim` is 0 for any choice, 1 for the largest sum and 2 for the most profit.
    """

    best: list[int] | None
    work: int
    filter_bytes: int

    def __init__(
        self,
        weights: NDArray[np.int64],
        starts: list[int],
        needed: int,
        others: Matrix,
        aim: int,
        low: int,
        high: int,
        poll: Poll,
        /,
    ) -> None: ...
    def table_bytes(self, count: int, /) -> int: ...
    def begin(self, count: int, /) -> None: ...
    def advance(self, work: int, free_bytes: int, /) -> bool:
        """Goes on for about this much work, and tells whether the count is exhausted."""

    def demand(self, least: int, /) -> None:
        """Skips the choices whose sum, or else whose profit, is below this."""

MOST_COMPLETED_ITEMS: int

class BinCompletion:
    """Fills several knapsacks by bin completion.

    It takes rows of (profit, weight) by falling weight, and rising capacities.
    """

    bound: int
    retry_work: int  # the least that its next turn will take
    best: list[int] | None
    work: int

    def __init__(
        self,
        items: NDArray[np.int64],
        is_forced: NDArray[np.uint8],
        capacities: list[int],
        poll: Poll,
        /,
    ) -> None: ...
    def begin(self, least: int, /) -> None: ...
    def advance(self, work: int, /) -> bool:
        """Goes on for about this much work, and tells whether that search has ended."""

NO_GAIN: int

class Divers:
    """Searches a tree on several threads, whose number changes only the time."""

    wanted: int  # the least gain that is still of interest
    gain: int  # of the best choice, or NO_GAIN
    best: list[int]
    work: int

    def advance(self, work: int, workers: int, /) -> None: ...
    def is_done(self) -> bool: ...
    def bound(self) -> int:
        """Gives a bound on the wanted choices that are left, or NO_GAIN if there are none."""

    def open_share(self) -> float:
        """Guesses which part of the tree is left."""

# These take rows as their limits, and as terms of (row, item, weight).

class ConflictSearch(Divers):
    """Its levels are rising prices for the capacity, each without and with the bonus."""

    def __init__(
        self,
        gains: NDArray[np.int64],
        weights: NDArray[np.int64],
        capacity: int,
        rivals: NDArray[np.int64],
        limits: NDArray[np.int64],
        terms: NDArray[np.int64],
        levels: NDArray[np.float64],
        bonus: float,
        first_level: int,
        /,
    ) -> None: ...

class PairSearch(Divers):
    def __init__(
        self,
        gains: NDArray[np.int64],
        pairs: NDArray[np.int64],
        limits: NDArray[np.int64],
        terms: NDArray[np.int64],
        capacity_row: int,
        most_bytes: int,
        /,
    ) -> None: ...

class AssignmentRoot:
    """Prices the jobs. Each option is a gain, a weight, a job and an agent or -1, by rising job."""

    bound: int  # or NO_GAIN if nothing fits
    first_choice: list[int]  # or nothing
    work: int

    def __init__(
        self,
        options: NDArray[np.int64],
        capacities: NDArray[np.int64],
        limits: NDArray[np.int64],
        terms: NDArray[np.int64],
        bytes_for_each_diver: int,
        /,
    ) -> None: ...
    def advance(self, work: int, /) -> None: ...
    def is_ready(self) -> bool: ...
    def is_settled(self) -> bool: ...

class AssignmentSearch(Divers):
    def __init__(self, root: AssignmentRoot, /) -> None: ...

class AssignmentExplorers:
    wanted: int
    gain: int
    best: list[int]
    work: int

    def __init__(self, root: AssignmentRoot, /) -> None: ...
    def advance(self, workers: int, /) -> None: ...

class NeedsSearch(Divers):
    """It takes the users' gains, the parts' weights, and each user's parts as a set of bits."""

    def __init__(
        self,
        gains: NDArray[np.int64],
        weights: NDArray[np.int64],
        capacity: int,
        sets: NDArray[np.uint64],
        /,
    ) -> None: ...

_Whole = NDArray[np.int64]
_Plan = tuple[_Whole, _Whole, _Whole, _Whole, _Whole]  # kinds, times, starts, types and copies

class BinRules:
    """It takes the rows, the entries and the starts that bins/rules.h describes."""

    def __init__(self, rows: _Whole, entries: _Whole, starts: _Whole, tags: int, /) -> None: ...

class BinProblem:
    """bins/problem.h describes it."""

    has_rules: bool

    def __init__(
        self,
        sizes: _Whole,
        capacities: _Whole,
        limits: int,
        demands: _Whole,
        costs: _Whole,
        stock: _Whole,
        rules: BinRules,
        /,
    ) -> None: ...
    def filled(self, effort: int, poll: Callable[[], None], /) -> tuple[_Plan, int]:
        """Gives a plan, which lacks the pieces for which it found no bin, and its work."""

    def filled_in_order(self, types: _Whole, poll: Callable[[], None], /) -> _Plan: ...
    def with_long_offcuts(
        self,
        plan: _Plan,
        dimension: int,
        lengths: _Whole,
        least: int,
        work: int,
        poll: Callable[[], None],
        /,
    ) -> _Plan: ...

def named_plan(plan: _Plan, starts: _Whole, items: _Whole, copies: _Whole, /) -> _Plan: ...

class LoadPricer:
    def search(
        self,
        problem: BinProblem,
        prices: _Whole,
        leasts: _Whole,
        barred: _Plan,
        levels: int,
        work: int,
        poll: Callable[[], None],
        /,
    ) -> tuple[_Plan, _Whole, int, int]:
        """Gives loads that are worth more than their kind's least, and each kind's most.

        Last come the work of the search, and that of its table.
        """

class LoadPool:
    def __len__(self) -> int: ...
    def add(self, plan: _Plan, /) -> _Plan: ...
    def keep_only(self, marks: NDArray[np.uint8], /) -> None: ...
    def usable(self, problem: BinProblem, barred: _Plan, /) -> NDArray[np.uint8]: ...
    def taken(self, problem: BinProblem, places: _Whole, times: _Whole, /) -> _Plan: ...

class LoadCompleter:
    best: _Plan | None
    work: int

    def __init__(
        self, problem: BinProblem, goal: int, cutoff: int, poll: Callable[[], None], /
    ) -> None: ...
    def advance(self, work: int, /) -> bool: ...
    def lower_the_cutoff(self, cutoff: int, /) -> None: ...

class LoadCoverer:
    best: _Plan | None
    work: int

    def __init__(
        self, problem: BinProblem, prices: _Whole, most: int, bins: int, poll: Callable[[], None], /
    ) -> None: ...
    def list(self, pricer: LoadPricer, levels: int, most_loads: int, work: int, /) -> bool: ...
    def loads(self) -> _Plan: ...
    def advance(self, work: int, /) -> bool: ...

class Repacker:
    work: int

    def __init__(self, problem: BinProblem, seed: int, poll: Callable[[], None], /) -> None: ...
    def start(self, plan: _Plan, cutoff: int, /) -> None: ...
    def advance(self, work: int, /) -> _Plan | None: ...

class Loader:
    work: int

    def __init__(
        self, problem: BinProblem, worths: _Whole, start: _Plan, poll: Callable[[], None], /
    ) -> None: ...
    def advance(self, work: int, noise: float, /) -> _Plan | None: ...

class Splitter:
    best: _Plan | None
    work: int

    def __init__(
        self, problem: BinProblem, goal: int, cutoff: int, poll: Callable[[], None], /
    ) -> None: ...
    def list(self, most_loads: int, work: int, /) -> bool: ...
    def advance(self, work: int, /) -> bool: ...

class Balancer:
    work: int

    def __init__(self, problem: BinProblem, goal: int, poll: Callable[[], None], /) -> None: ...
    def advance(self, work: int, cutoff: int, bound: int, /) -> _Plan | None: ...

class Staircase:
    """Holds every efficient choice under one sum, lightest first."""

    bytes: int

    def weights(self) -> _Whole: ...
    def profits(self) -> _Whole: ...
    def flags(self, places: _Whole, /) -> NDArray[np.uint8]: ...

def staircase(
    profits: _Whole,
    weights: _Whole,
    most_weight: int,
    most_sums: int,
    most_work: int,
    most_bytes: int,
    poll: Callable[[], None],
    /,
) -> Staircase | None: ...

class Forcer:
    def __init__(
        self,
        profits: _Whole,
        weights: _Whole,
        capacity: int,
        given: NDArray[np.uint8],
        question_of: _Whole,
        forced: NDArray[np.uint8],
        questions: int,
        /,
    ) -> None: ...
    def run(self, most_work: int, most_bytes: int, poll: Callable[[], None], /) -> None: ...
    def answers(self) -> tuple[NDArray[np.uint8], NDArray[np.uint8], _Whole, _Whole]:
        """Gives which are found, which are proven, where each one's changes end, and those."""

class Asker:
    bytes: int

    def __init__(self, matrix: Matrix, poll: Callable[[], None], /) -> None: ...
    def ask(
        self,
        fixings: Sequence[tuple[int, bool]],
        raises: Sequence[tuple[int, int]],
        wanted: int,
        most_work: int,
        /,
    ) -> tuple[bool, NDArray[np.uint8] | None]:
        """Tells whether the search is complete, and gives its best choice."""

    def raise_for_good(self, row: int, amount: int, /) -> None: ...
