# Fortify two of twelve facilities, against an attacker who destroys three of the others.
game:
  name: fortification
  facilities: 12
  fortified: 2
  attacks: 3
solver: exact
