"""This package looks for what rules would miss in silence, and for rules that do nothing."""
