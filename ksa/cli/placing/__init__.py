"""This package holds the commands that place every item."""
