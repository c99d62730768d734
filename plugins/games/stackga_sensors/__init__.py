"""Sensor placement against a raider: a general-sum game, drawn from a seed."""
