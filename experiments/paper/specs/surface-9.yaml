# The equilibrium for each pair of costs on the 9-bus grid.
experiment: paper-surface-9
game: {name: cbsg, grid: ieee9}
solver: cbbi
sweep:
  game.gamma_a: {start: 0, stop: 1.5, step: 0.075}
  game.gamma_d: {start: 0, stop: 1.5, step: 0.075}
