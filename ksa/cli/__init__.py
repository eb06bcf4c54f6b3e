"""This package is the `ksa` command."""

from ksa.cli.launch import main, run

__all__ = ["main", "run"]
