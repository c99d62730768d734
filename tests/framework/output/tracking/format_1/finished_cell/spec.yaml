format_version: 1
game:
  name: matrix
  leader:
  - [2.0, 4.0]
  - [1.0, 3.0]
  follower:
  - [1.0, 0.0]
  - [0.0, 1.0]
  file: null
  rows: null
  columns: null
solver:
  name: cbbi
  max_pairs: 4
seed: 0
experiment: old
folder: /study
