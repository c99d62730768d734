# The paper's genetic algorithm on its 9-bus game.
game: {name: cbsg, grid: ieee9, gamma_a: 0.75, gamma_d: 0.75}
solver: bpega
seed: 0
