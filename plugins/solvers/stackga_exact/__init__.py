"""Proves equilibria without trying every pair."""
