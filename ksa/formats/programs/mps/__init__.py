"""These modules read and write the MPS format."""
