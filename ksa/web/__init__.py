"""This package serves the web page of `ksa serve`."""
