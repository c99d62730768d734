# The same on the 39-bus grid, under both readings of the paper's covert caps.
experiment: paper-surface-39
game: {name: cbsg, grid: ieee39}
solver: exact
sweep:
  game.attack_caps: [covert, covert_joint]
  game.gamma_a: {start: 0, stop: 1.5, step: 0.075}
  game.gamma_d: {start: 0, stop: 1.5, step: 0.075}
