"""This module generates projects under two budgets, prerequisites and counts by team."""

from typing import Any

import numpy as np

import ksa


def project_table(seed: int, size: int = 100) -> tuple[dict[str, Any], list[str]]:
    """Gives the columns and the rules, of which the limit on `Cost` is the first.

    With an odd seed a project's value follows its cost and its staff, which is harder.
    """
    state = np.random.RandomState(seed)
    cost, staff = state.randint(20, 500, size), state.randint(1, 13, size)
    value = state.randint(20, 900, size)
    if seed % 2:
        value = (cost * state.uniform(0.6, 2, size) + staff * state.uniform(0, 20, size)).astype(
            int
        )
    columns = {
        "Project": [f"P{number}" for number in range(size)],
        "Team": [f"T{number}" for number in state.randint(5, size=size)],
        "Cost": cost,
        "Staff": staff,
        "Value": value,
    }
    rules = [
        f"Cost <= {cost.sum() * 7 // 20}",
        f"Staff <= {staff.sum() * 7 // 20}",
        f"count per Team <= {size * 9 // 100 + 1}",
    ]
    needy = state.choice(np.arange(1, size), size // 5, replace=False)
    return columns, rules + [f"P{item} requires P{state.randint(item)}" for item in needy]


def projects(seed: int, size: int = 100) -> ksa.Instance:
    columns, rules = project_table(seed, size)
    return ksa.Instance(columns=columns, maximize="Value", rules=rules)
