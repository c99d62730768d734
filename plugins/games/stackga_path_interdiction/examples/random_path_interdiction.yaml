# Delay three edges of a random 5 x 5 grid, which the follower crosses from corner to corner.
game:
  name: random_path_interdiction
  side: 5
  interdictions: 3
solver: exact
