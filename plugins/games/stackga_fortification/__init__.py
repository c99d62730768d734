"""Facility fortification: the r-interdiction median problem, drawn from a seed."""
