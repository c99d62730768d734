"""Games given as two payoff tables."""
