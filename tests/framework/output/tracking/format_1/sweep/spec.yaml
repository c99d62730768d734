format_version: 1
game:
  name: matrix
  leader:
  - [2, 4]
  - [1, 3]
  follower:
  - [1, 0]
  - [0, 1]
solver: cbbi
seed: 0
experiment: old
folder: /study
sweep:
  solver.max_pairs: [4, 3]
