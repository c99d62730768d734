# The equilibrium and the robust defence under 20 other loads. The paper's five cost pairs are
# the corners and the centre of this sweep.
experiment: paper-uncertainty-9
game:
  name: cbsg
  grid: ieee9
  uncertainty: {models: 20, sigma: 0.1}
sweep:
  solver: [{name: cbbi}, {name: rd, gamma_a_est: 0, inner: cbbi}]
  game.gamma_a: [0.1, 0.75, 1.5]
  game.gamma_d: [0.1, 0.75, 1.5]
