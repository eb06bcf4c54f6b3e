"""This package reads sizes such as 10 1/2, 3' 2" or 1h 20m exactly, and writes them back."""
