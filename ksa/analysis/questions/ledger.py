"""A ledger holds what is known of a frontier: choices below it, and bounds above it."""

import math
from bisect import bisect_left, bisect_right

from ksa.model.choices import Choice


class Ledger:
    """Both lists rise in the budget and in the gain. A bound of -inf says that no choice fits."""

    def __init__(self) -> None:
        self.spends: list[int] = []
        self.gains: list[int] = []
        self.choices: list[Choice] = []
        self._budgets: list[float] = [math.inf]
        self._bounds: list[float] = [math.inf]

    def add_choice(self, spend: int, gain: int, choice: Choice) -> None:
        if gain <= self.gain_within(spend):
            return
        beaten = slice(bisect_left(self.spends, spend), bisect_right(self.gains, gain))
        self.spends[beaten], self.gains[beaten], self.choices[beaten] = [spend], [gain], [choice]

    def add_bound(self, budget: float, bound: float) -> None:
        """Notes that no choice within this budget gains more."""
        if bound >= self.bound_within(budget):
            return
        implied = slice(bisect_left(self._bounds, bound), bisect_right(self._budgets, budget))
        self._budgets[implied], self._bounds[implied] = [budget], [bound]

    def place_within(self, budget: float) -> int:
        """Gives the place of the best choice that is known within a budget, or else -1."""
        return bisect_right(self.spends, budget) - 1

    def gain_within(self, budget: float) -> float:
        place = self.place_within(budget)
        return self.gains[place] if place >= 0 else -math.inf

    def bound_within(self, budget: float) -> float:
        return self._bounds[bisect_left(self._budgets, budget)]

    def is_settled(self, budget: float) -> bool:
        return self.bound_within(budget) == self.gain_within(budget)

    def is_cheapest(self, place: int) -> bool:
        return self.bound_within(self.spends[place] - 1) < self.gains[place]

    def most_budget_below(self, gain: int) -> float:
        """Gives the largest budget that is known to fall short of a gain."""
        place = bisect_left(self._bounds, gain)
        return self._budgets[place - 1] if place else -math.inf
