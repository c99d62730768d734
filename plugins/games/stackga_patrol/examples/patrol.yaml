# One guard patrols an invented museum against a thief who comes by the lobby or the loading dock.
game:
  name: patrol
  edges: museum_doors.csv
  nodes: museum_rooms.csv
  guards: [atrium]
  entries: [lobby, dock]
  steps: 5
