# Written by python -m experiments.suites.mixed mixed@1
version: 1
evaluations: 20000
solver: bpega_mixed
games:
- name: patrol-6000
  family: patrol
  optimum: -0.041910941829778815
  scale: 0.25108905817022115
  game: {name: random_patrol, rows: 4, columns: 5, walls: 0.14, targets: 3, guards: 1, entries: 1, steps: 6, seed: 6000}
- name: patrol-6001
  family: patrol
  optimum: -0.054955769146397895
  scale: 0.1800442308536021
  game: {name: random_patrol, rows: 4, columns: 5, walls: 0.11, targets: 5, guards: 2, entries: 2, steps: 4, seed: 6001}
- name: patrol-6002
  family: patrol
  optimum: -0.12014965803761082
  scale: 0.2098503419623892
  game: {name: random_patrol, rows: 4, columns: 4, walls: 0.17, targets: 3, guards: 1, entries: 1, steps: 5, seed: 6002}
- name: patrol-6003
  family: patrol
  optimum: 0.029308738497250235
  scale: 0.29330873849725025
  game: {name: random_patrol, rows: 4, columns: 5, walls: 0.24, targets: 4, guards: 2, entries: 3, steps: 4, seed: 6003}
- name: patrol-6004
  family: patrol
  optimum: -0.17141550430398647
  scale: 0.2565844956960135
  game: {name: random_patrol, rows: 4, columns: 5, walls: 0.14, targets: 4, guards: 1, entries: 2, steps: 5, seed: 6004}
- name: patrol-6005
  family: patrol
  optimum: 0.037640669525063376
  scale: 0.4416406695250634
  game: {name: random_patrol, rows: 5, columns: 4, walls: 0.36, targets: 4, guards: 2, entries: 3, steps: 4, seed: 6005}
- name: schedules-6000
  family: schedules
  optimum: 3.0811503050322546
  scale: 5.681150305032254
  game: {name: random_schedules, targets: 31, size: 3, resources: 5, seed: 6000}
- name: schedules-6001
  family: schedules
  optimum: 3.1238170190194094
  scale: 5.623817019019409
  game: {name: random_schedules, targets: 39, size: 3, resources: 3, seed: 6001}
- name: schedules-6002
  family: schedules
  optimum: 2.838182047068583
  scale: 4.8381820470685835
  game: {name: random_schedules, targets: 40, size: 3, resources: 5, seed: 6002}
- name: schedules-6003
  family: schedules
  optimum: 4.727605415740734
  scale: 7.727605415740734
  game: {name: random_schedules, targets: 25, size: 3, resources: 5, seed: 6003}
- name: schedules-6004
  family: schedules
  optimum: 3.431505862526086
  scale: 7.431505862526086
  game: {name: random_schedules, targets: 21, size: 2, resources: 5, seed: 6004}
- name: schedules-6005
  family: schedules
  optimum: 2.316206755719273
  scale: 6.016206755719273
  game: {name: random_schedules, targets: 56, size: 4, resources: 4, seed: 6005}
- name: interdiction-6000
  family: interdiction
  optimum: -231.94735172314233
  scale: 41.05264827685767
  game: {name: random_interdiction, items: 16, leader_share: 0.2, follower_share: 0.25, seed: 6000}
- name: interdiction-6001
  family: interdiction
  optimum: -108.14760472040123
  scale: 43.85239527959877
  game: {name: random_interdiction, items: 18, leader_share: 0.37, follower_share: 0.18, seed: 6001}
- name: interdiction-6002
  family: interdiction
  optimum: -179.93402354515862
  scale: 58.065976454841376
  game: {name: random_interdiction, items: 18, leader_share: 0.25, follower_share: 0.22, seed: 6002}
- name: interdiction-6003
  family: interdiction
  optimum: -129.8758462425658
  scale: 34.124153757434186
  game: {name: random_interdiction, items: 16, leader_share: 0.26, follower_share: 0.16, seed: 6003}
- name: interdiction-6004
  family: interdiction
  optimum: -164.7445652173913
  scale: 59.25543478260869
  game: {name: random_interdiction, items: 15, leader_share: 0.22, follower_share: 0.23, seed: 6004}
- name: interdiction-6005
  family: interdiction
  optimum: -127.6017861924879
  scale: 42.39821380751209
  game: {name: random_interdiction, items: 15, leader_share: 0.33, follower_share: 0.2, seed: 6005}
