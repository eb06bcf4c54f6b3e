"""Text tables, workbooks, JSON and Pabulib -> cells."""
