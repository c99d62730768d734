# One guard on a floor of 16 rooms that is drawn from a seed.
game:
  name: random_patrol
  rows: 4
  columns: 4
  steps: 5
