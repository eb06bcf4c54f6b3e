"""These engines solve models with one limit and a rule for each of some separate groups."""
