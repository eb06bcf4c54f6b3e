"""This package holds the hot loops: C++ and CUDA sources, and the native module built from them."""
