"""Searches a solver's operators on one suite, and tests the winner on another."""
