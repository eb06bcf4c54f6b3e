"""This package turns text tables, workbooks, JSON and Pabulib files into cells."""
