"""Writes a small working package for a new plugin."""
