"""These modules lay the views out for a terminal."""
