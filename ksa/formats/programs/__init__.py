"""Integer programs are read and written here, in the LP and MPS formats of other solvers."""
