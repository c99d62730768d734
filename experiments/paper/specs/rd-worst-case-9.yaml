# Robust defence against an attacker who is assumed to have no budget.
experiment: paper-rd-worst-case-9
game: {name: cbsg, grid: ieee9}
solver: {name: rd, gamma_a_est: 0, inner: cbbi, compare_ideal: true}
sweep:
  game.gamma_d: [0.075, 0.15, 0.225, 0.45, 0.75, 1.5]
  game.gamma_a: {start: 0, stop: 1.5, step: 0.075}
