# Knapsack interdiction on ten items that are drawn from a seed.
game:
  name: random_interdiction
  items: 10
  seed: 0
solver: exact
