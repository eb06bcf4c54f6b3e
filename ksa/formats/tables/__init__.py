"""Cells -> items: the header, the columns, rows that are no items, and doubts."""
