"""Shortest-path interdiction: the leader delays edges, and the follower takes the shortest path."""
