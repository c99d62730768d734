# A noisy simulator as a game: pandapower's power flow on the IEEE 14-bus grid, with random loads.
game:
  name: stackga_cbsg.examples.random_loads:make_game
  guards: 2
  trips: 2
solver:
  name: bpega_plus
  max_evaluations: 1000
  workers: 2
