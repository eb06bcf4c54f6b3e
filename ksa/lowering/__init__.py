"""A model becomes one linear program here, which solvers and export all read."""
