# The main job: the 39-bus game, proven, then tried on 20 perturbed load models.
game:
  name: cbsg
  grid: ieee39
  gamma_a: 0.75
  gamma_d: 0.3
  uncertainty: {models: 20, sigma: 0.1}
solver: exact
