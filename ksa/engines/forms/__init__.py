"""Each form holds a model as some solver wants it, and translates that solver's choices back."""
