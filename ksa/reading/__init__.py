"""This package is the one reader of tables, whether their cells come from a file or from Python.

It finds the header, what each column holds, and the rows that are no items.
"""
