# Robust defence for each estimate up to the attacker's true cost.
experiment: paper-rd-estimates-0.45
game: {name: cbsg, grid: ieee9, gamma_a: 0.45}
solver: {name: rd, inner: cbbi, compare_ideal: true}
sweep:
  game.gamma_d: [0.225, 0.45, 0.75, 1.05, 1.5]
  solver.gamma_a_est: {start: 0, stop: 0.45, step: 0.075}
