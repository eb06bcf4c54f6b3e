"""The functions that users call: they check the arguments, search, and check the answer."""
