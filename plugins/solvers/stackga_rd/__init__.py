"""Robust defence: committing to a strategy without knowing the follower's budget."""
