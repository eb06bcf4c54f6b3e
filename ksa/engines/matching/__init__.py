"""This engine picks items that make up a sum."""
