"""The `ksa` command."""

from ksa.cli.entry import main, run

__all__ = ["main", "run"]
