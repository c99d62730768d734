# Two air marshals each fly one tour of invented flights.
game:
  name: security
  file: flights.csv
  resources: 2
  schedules:
    north: [north out, north back]
    coast: [coast out, coast back]
    islands: [coast out, island hop, north back]
    capital: [capital out, capital back]
    late: [capital out, night mail]
