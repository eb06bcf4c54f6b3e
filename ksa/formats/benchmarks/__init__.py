"""This package holds the public sets' layouts, the paper's instances, and the generators."""
