"""This package parses a rule's text into its parts."""
