# The 39-bus surface as the paper finds it, by BPEGA, at every second cost.
experiment: paper-bpega-39
game: {name: cbsg, grid: ieee39}
solver: bpega
sweep:
  game.attack_caps: [covert, covert_joint]
  game.gamma_a: {start: 0, stop: 1.5, step: 0.15}
  game.gamma_d: {start: 0, stop: 1.5, step: 0.15}
