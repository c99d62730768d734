# BPEGA with the paper's settings, to be held against surface-9.
experiment: paper-bpega-9
game: {name: cbsg, grid: ieee9}
solver:
  name: bpega
  follower_population: 30
  leader_population: 20
  crossover_probability: 0.85
  mutation_rate: 0.05
  generations: 30
sweep:
  game.gamma_a: [0.15, 0.3, 0.45, 0.75, 1.05, 1.5]
  game.gamma_d: [0.15, 0.3, 0.45, 0.75, 1.05, 1.5]
  seed: {start: 0, stop: 9}
