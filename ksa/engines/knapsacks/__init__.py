"""These engines solve several knapsacks. They all go by the name `multiple-knapsack`."""
