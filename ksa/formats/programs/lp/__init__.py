"""These modules read and write CPLEX's LP format."""
