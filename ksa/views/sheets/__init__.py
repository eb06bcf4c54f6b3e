"""These modules write the views as CSV or as a workbook."""
