"""Campaigns: instances x solvers x seeds, each run checked and kept as a plain record."""
