"""This package raises the doubts about a table that has been read."""
