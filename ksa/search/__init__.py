"""This package holds the scheduler, the budget, and the best choice and bound so far."""
