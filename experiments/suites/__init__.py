"""Chooses the games of the suites that ship, and proves their optima again."""
