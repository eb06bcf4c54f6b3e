"""These engines are depth-first searches with a bound of their own, for one shape of model each."""
