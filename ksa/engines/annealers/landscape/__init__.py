"""Any model as tempering wants it."""
