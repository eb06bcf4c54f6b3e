"""This package reads words and numbers as people write them, for the readers and the rules."""
