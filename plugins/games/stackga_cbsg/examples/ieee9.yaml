# The paper's 9-bus game, small enough to try every pair of strategies.
game:
  name: cbsg
  grid: ieee9
  gamma_a: 0.75 # what full effort on one bus costs the attacker, whose budget is 1
  gamma_d: 0.75 # the same for the operator
solver: cbbi
