"""This package states that every item must go into a bin, and judges the plans that do so."""
