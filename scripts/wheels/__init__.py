"""`make wheels`, `make check-wheels` and `make test-windows`, which run on x86-64 Linux."""
