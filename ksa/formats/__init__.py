"""This package turns files and built-in names into instances. It tells formats apart by content."""

from ksa.formats.loading import load, load_all, load_many

__all__ = ["load", "load_all", "load_many"]
