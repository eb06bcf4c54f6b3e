"""Runs OR-Tools' CP-SAT where it can be watched and stopped."""
