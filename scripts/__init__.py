"""What builds ksa and sets it up. None of it is installed."""
