"""These parts measure bins, cutting stock and even splits."""
