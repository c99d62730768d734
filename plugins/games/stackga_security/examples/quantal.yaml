# Three marshals, each on any one flight, against an attacker who makes mistakes.
game:
  name: security
  file: flights.csv
  resources: 3
  attacker: {model: quantal, rationality: 0.76}
