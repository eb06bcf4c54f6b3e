"""These are the ways to the next choice of a list. `solve_top` tries them in turn."""
