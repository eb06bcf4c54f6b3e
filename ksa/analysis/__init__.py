"""These questions take many searches: goals in order, lists, endless copies and clashes."""
