"""Finds plugins by name, and loads the user's own code."""
