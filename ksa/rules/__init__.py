"""This package turns a rule's text and a table's columns into a typed rule of the model."""
