"""The annealers and the exact solver."""
