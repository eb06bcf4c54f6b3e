"""Chosen rows as CSV or a workbook."""
