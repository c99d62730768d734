"""Turns each kind of source into a ``Network``."""

MOST_MEGABYTES = 200
"""The largest grid file. MATPOWER's 82,000-bus case has 22 MB."""
