"""The leader's optimal mixed strategy in any zero-sum game."""
