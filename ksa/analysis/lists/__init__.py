"""These modules each find the next choices of a list. `solve_top` tries them in turn."""
