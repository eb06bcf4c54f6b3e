"""Files and built-in names -> instances. Formats are told apart by content."""

from ksa.formats.loading import load, load_all, load_many

__all__ = ["load", "load_all", "load_many"]
