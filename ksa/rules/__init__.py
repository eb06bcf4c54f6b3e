"""A rule's text and a table's columns -> constraints."""
