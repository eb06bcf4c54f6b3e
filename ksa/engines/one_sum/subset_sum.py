"""One exact sum, through the solver for one constraint."""

from ksa.engines.forms.one_row import ExactSumForm
from ksa.engines.forms.zero_one import Forms
from ksa.engines.one_sum.knapsack import WIDE_BITS, solve_knapsack
from ksa.search.engine import Engine


def _takes(forms: Forms) -> ExactSumForm | None:
    """Rounded numbers would never meet the sum, so longer ones are left to branch and bound."""
    matrix = forms.matrix
    if matrix is None or [row.is_equality for row in matrix.rows] != [True]:
        return None
    form = ExactSumForm(matrix)
    return form if form.knapsack.useful_items.bits <= WIDE_BITS else None


SUBSET_SUM = Engine("subset-sum", _takes, solve_knapsack)
