# Twelve items: which should be removed so that the rest pack worst?
game:
  name: interdiction
  file: twelve_items.ki
solver: exact
