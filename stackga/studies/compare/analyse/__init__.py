"""Measures, statistics, and the one verdict."""
