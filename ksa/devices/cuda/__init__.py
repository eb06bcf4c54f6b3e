"""This package drives an NVIDIA GPU through CuPy."""
