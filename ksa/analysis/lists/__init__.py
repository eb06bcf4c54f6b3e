"""The ways to the next choice of a list. ranking.py tries them in turn."""
