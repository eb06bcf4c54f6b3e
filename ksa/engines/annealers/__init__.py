"""This package holds the methods of `ksa run`, and their schedules."""
