# An inspector commits to a routine; a firm sees it and decides whether to comply.
game:
  name: matrix
  rows: [inspect, trust]
  columns: [comply, cheat]
  leader: [[-1, -2], [0, -10]]
  follower: [[0, -12], [0, 4]]
solver: sse
