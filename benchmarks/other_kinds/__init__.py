"""These parts measure models with several constraints, and the further kinds of knapsack."""
