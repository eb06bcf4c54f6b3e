"""These modules read six further kinds of knapsack, as their authors saved them."""
