"""Six further kinds of knapsack, as their authors saved them."""
