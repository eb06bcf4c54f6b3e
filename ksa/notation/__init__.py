"""Words and numbers as people write them, for the readers and the rules alike."""
