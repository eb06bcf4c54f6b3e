"""This module gives a model as 0/1 items under rows, for the annealers and for other solvers."""

from ksa.engines.forms.knapsack import KnapsackForm
from ksa.engines.forms.matrix import ROWS_ALONE, MatrixForm, is_within
from ksa.engines.forms.one_row import OneRowForm
from ksa.engines.forms.useful_copies import with_limited_copies
from ksa.errors import InputError
from ksa.lowering.program import lower
from ksa.model.model import Model
from ksa.search.budget import Budget

MOST_ROWS, MOST_CELLS = 2000, 50_000_000


def zero_one_form(model: Model, budget: Budget) -> KnapsackForm | MatrixForm:
    """Gives a lowered model as a knapsack or a matrix, without its target and further goals."""
    if model.is_textbook:
        return KnapsackForm(model)
    model = with_limited_copies(model, budget)
    if not (model.features <= ROWS_ALONE | {"goals"} and is_within(model, MOST_ROWS, MOST_CELLS)):
        raise InputError(
            "this method cannot keep several knapsacks, pairs, rules between items that have "
            f"copies, or over {MOST_ROWS:,} constraints; use --method tempering, or ksa solve"
        )
    matrix = MatrixForm(lower(model), budget)
    return OneRowForm(matrix) if matrix.is_a_knapsack else matrix
