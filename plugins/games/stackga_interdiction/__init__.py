"""Knapsack interdiction: the leader removes items, and the follower packs the best of the rest."""
