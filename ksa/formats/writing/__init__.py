"""This package writes the chosen rows as CSV or a workbook."""
