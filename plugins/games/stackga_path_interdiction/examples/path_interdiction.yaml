# Which three roads should be slowed, so that the quickest way from a to z takes longest?
game:
  name: path_interdiction
  file: roads.csv
  source: a
  target: z
  interdictions: 3
  directed: true
solver: exact
