"""This package searches bins, and rules for each knapsack, and tells why they have no plan."""
