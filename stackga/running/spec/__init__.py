"""Spec files: their YAML, their keys, and the cells that they describe."""
