"""This package runs campaigns of instances x solvers x seeds.

Each run is checked, and kept as a plain record.
"""
