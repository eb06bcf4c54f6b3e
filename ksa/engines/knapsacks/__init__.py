"""The engines for several knapsacks, which all go by the name `multiple-knapsack`."""
