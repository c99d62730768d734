# The paper's 39-bus game, with a proof of the answer.
game:
  name: cbsg
  grid: ieee39
  gamma_a: 0.75 # what full effort on one bus costs the attacker, whose budget is 1
  gamma_d: 0.3 # the same for the operator
solver: exact
