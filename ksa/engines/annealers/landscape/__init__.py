"""This package turns any model into the arrays that tempering works on."""
