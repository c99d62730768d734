# Robust defence against an attacker who is assumed to have no budget.
experiment: paper-rd-worst-case-39
game: {name: cbsg, grid: ieee39}
solver: {name: rd, gamma_a_est: 0, inner: exact, compare_ideal: true}
sweep:
  game.attack_caps: [covert, covert_joint]
  game.gamma_d: [0.45, 0.75, 1.5]
  game.gamma_a: {start: 0, stop: 1.5, step: 0.075}
