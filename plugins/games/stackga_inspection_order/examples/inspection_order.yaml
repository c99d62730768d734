# An inspector and a smuggler each choose the order in which to visit six sites.
game:
  name: inspection_order
  sites: 6
solver: exact
