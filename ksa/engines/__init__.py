"""Each engine is one method of search. portfolio.py lists them."""
