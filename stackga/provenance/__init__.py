"""Which code and data are the user's, what a game can reach of them, and whether they changed."""
