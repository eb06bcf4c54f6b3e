"""This package turns cells into items.

It finds the header, the columns and the rows that are no items, and raises doubts.
"""
