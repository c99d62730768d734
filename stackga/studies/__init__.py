"""Logged work: a single run, a sweep, a comparison, a benchmark and a tuning."""
