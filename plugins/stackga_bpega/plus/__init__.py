"""A former name."""
