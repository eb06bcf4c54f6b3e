"""Each module here answers one kind of request that the page makes."""
