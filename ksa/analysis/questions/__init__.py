"""This package answers what a choice raises: what other budgets buy, and why not otherwise."""
