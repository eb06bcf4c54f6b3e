"""These parts measure the textbook knapsack."""
