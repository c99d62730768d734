# Not in the paper: the defence of least worst regret, in place of the worst case.
experiment: paper-rd-regret-9
game: {name: cbsg, grid: ieee9}
solver:
  name: rd
  criterion: minimax_regret
  gamma_a_range: [0, 1.5]
  inner: cbbi
  compare_ideal: true
sweep:
  game.gamma_d: [0.45, 0.75, 1.5]
  game.gamma_a: {start: 0, stop: 1.5, step: 0.075}
