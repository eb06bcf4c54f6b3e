"""A model as some solver wants it, and the way back."""
