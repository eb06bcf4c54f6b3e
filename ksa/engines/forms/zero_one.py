"""A model, and those forms of it that several solvers share. Each is built on first use."""

from functools import cached_property

from ksa.engines.forms.knapsack import KnapsackForm
from ksa.engines.forms.matrix import MatrixForm, matrix_bytes, rows_needed
from ksa.engines.forms.one_row import OneRowForm
from ksa.engines.forms.sparse import SparseForm
from ksa.engines.forms.start import Start, start_of, usual_passes
from ksa.engines.forms.useful_copies import with_limited_copies
from ksa.errors import InputError
from ksa.model.linear import Model
from ksa.search.budget import Budget
from ksa.search.counts import CountsForm

# Rules make sparse rows, and a matrix holds them densely.
MOST_RULE_ROWS, MOST_RULE_CELLS = 100, 5_000_000
MOST_ANNEALED_ROWS, MOST_ANNEALED_CELLS = 2000, 50_000_000


class Forms:
    def __init__(self, model: Model, budget: Budget) -> None:
        self.model, self.budget = model, budget

    @cached_property
    def counts(self) -> CountsForm:
        return CountsForm(self.model)

    @cached_property
    def sparse(self) -> SparseForm:
        return SparseForm(self.counts, self.budget)

    @cached_property
    def start(self) -> Start:
        return start_of(self.sparse, self.budget, usual_passes(self.sparse))

    @cached_property
    def matrix(self) -> MatrixForm | None:
        """None unless it is small enough for an exact search."""
        model = self.model
        if not _fits_a_matrix(model, MOST_RULE_ROWS, MOST_RULE_CELLS):
            return None
        return MatrixForm(model, self.budget) if self.budget.admits(matrix_bytes(model)) else None


def zero_one_form(model: Model, budget: Budget) -> KnapsackForm | MatrixForm:
    """As 0/1 items under rows, for the annealers and for other solvers."""
    if model.is_textbook:
        return KnapsackForm(model)
    model = with_limited_copies(model, budget)
    if not _fits_a_matrix(model, MOST_ANNEALED_ROWS, MOST_ANNEALED_CELLS):
        raise InputError(
            "this method cannot keep several knapsacks, pairs, rules between items that have "
            f"copies, or over {MOST_ANNEALED_ROWS:,} constraints; "
            "use --method tempering, or ksa solve"
        )
    matrix = MatrixForm(model, budget)
    return OneRowForm(matrix) if matrix.is_one_inequality else matrix


def _fits_a_matrix(model: Model, most_rows: int, most_cells: int) -> bool:
    if (rows := rows_needed(model)) is None:
        return False
    return model.has_only_capacities or (rows <= most_rows and rows * len(model) <= most_cells)
