# Lehre's Bilinear on ten bits: the leader does best with exactly two ones.
game:
  name: bilinear
  bits: 10
  alpha: 0.4
  beta: 0.2
solver: exact
