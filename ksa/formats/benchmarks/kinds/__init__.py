"""These modules read further kinds of knapsack, as their authors saved them."""
