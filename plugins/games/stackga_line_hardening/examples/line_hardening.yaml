# Which three branches of the 39-bus grid should be hardened against the worst two cuts?
game:
  name: line_hardening
  grid: ieee39
  attacks: 2
  hardened: 3
  rating_scale: 1.0
solver: exact
