"""These engines put every item into bins, split them evenly, or fill knapsacks by whole loads."""
