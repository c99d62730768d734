# Two patrols guard an invented harbour against two types of attacker.
game:
  name: security
  file: harbour.csv
  resources: 2
  levels: 5
solver:
  name: sse
  schedules: 7
