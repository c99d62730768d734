"""Picks the solver that suits a game."""
