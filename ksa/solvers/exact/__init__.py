"""The engines of `ksa solve`, one a file."""
