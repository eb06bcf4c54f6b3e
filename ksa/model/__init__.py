"""This package holds the exact model that every solver, the checker and a record's hash work on."""
