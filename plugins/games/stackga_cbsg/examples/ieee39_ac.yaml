# The 39-bus game, paid by the AC loading margin with the generators' reactive limits.
game:
  name: cbsg
  grid: ieee39
  index: loadability
  attack_caps: 30% # of each bus's own load
  control_buses: [4, 5, 6, 7, 8, 10, 11, 13, 15, 20]
  compensation_caps: 1.0 # 100 Mvar
  gamma_a: 0.5 # two buses
  gamma_d: 0.5
  levels_a: 2
  levels_d: 2
solver: exact
