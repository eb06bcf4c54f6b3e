"""This package searches among whole loads, by column generation, diving and branching."""
