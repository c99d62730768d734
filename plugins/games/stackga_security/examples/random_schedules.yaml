# Three resources and 20 schedules of three targets, drawn from a seed.
game:
  name: random_schedules
  targets: 20
  resources: 3
