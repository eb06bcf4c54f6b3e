"""An NVIDIA GPU, through CuPy."""
