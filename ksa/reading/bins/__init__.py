"""This package reads the sizes of items that must all be placed, and the bins that take them."""
