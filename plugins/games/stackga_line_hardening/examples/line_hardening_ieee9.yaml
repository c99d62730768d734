# Small enough to check by hand: two of nine branches are hardened, and two of the rest are cut.
game:
  name: line_hardening
  grid: ieee9
  attacks: 2
  hardened: 2
solver: exact
