# Three sensors on ten sites, against a raider who picks two of twelve targets.
game:
  name: sensors
  sites: 10
  sensors: 3
  targets: 12
  raids: 2
solver: exact
