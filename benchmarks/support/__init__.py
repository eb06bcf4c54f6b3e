"""What the parts of `make bench` share."""
