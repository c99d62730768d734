"""What each answer really secures, and its regret."""
