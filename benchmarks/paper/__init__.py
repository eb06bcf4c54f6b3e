"""This part measures the paper's method on the CPU."""
