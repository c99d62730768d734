# Written by python -m experiments.suites.mixed mixed_holdout@1
version: 1
evaluations: 200000
solver: bpega_mixed
games:
- name: patrol-7000
  family: patrol
  optimum: -0.1659714914122066
  scale: 0.1530285085877934
  game: {name: random_patrol, rows: 5, columns: 5, walls: 0.4, targets: 4, guards: 1, entries: 2, steps: 6, seed: 7000}
- name: patrol-7001
  family: patrol
  optimum: 0.04160654415276861
  scale: 0.6156065441527686
  game: {name: random_patrol, rows: 4, columns: 4, walls: 0.27, targets: 5, guards: 2, entries: 3, steps: 4, seed: 7001}
- name: patrol-7002
  family: patrol
  optimum: -0.27371310999692505
  scale: 0.33828689000307494
  game: {name: random_patrol, rows: 5, columns: 4, walls: 0.11, targets: 4, guards: 1, entries: 2, steps: 6, seed: 7002}
- name: patrol-7003
  family: patrol
  optimum: 0.02595947902230828
  scale: 0.44395947902230826
  game: {name: random_patrol, rows: 4, columns: 4, walls: 0.22, targets: 4, guards: 2, entries: 3, steps: 4, seed: 7003}
- name: patrol-7004
  family: patrol
  optimum: -0.1119219759392749
  scale: 0.1880780240607251
  game: {name: random_patrol, rows: 5, columns: 4, walls: 0.36, targets: 4, guards: 1, entries: 1, steps: 5, seed: 7004}
- name: patrol-7005
  family: patrol
  optimum: 0.03973067955555108
  scale: 0.25673067955555107
  game: {name: random_patrol, rows: 5, columns: 5, walls: 0.3, targets: 4, guards: 2, entries: 2, steps: 4, seed: 7005}
- name: schedules-7000
  family: schedules
  optimum: 1.5774467406834942
  scale: 3.477446740683494
  game: {name: random_schedules, targets: 53, size: 3, resources: 4, seed: 7000}
- name: schedules-7001
  family: schedules
  optimum: 0.7854526179848101
  scale: 4.48545261798481
  game: {name: random_schedules, targets: 50, size: 4, resources: 3, seed: 7001}
- name: schedules-7002
  family: schedules
  optimum: 3.54290200359525
  scale: 4.64290200359525
  game: {name: random_schedules, targets: 48, size: 4, resources: 4, seed: 7002}
- name: schedules-7003
  family: schedules
  optimum: 7.651043648170251
  scale: 10.251043648170251
  game: {name: random_schedules, targets: 22, size: 3, resources: 5, seed: 7003}
- name: schedules-7004
  family: schedules
  optimum: 1.710769551104277
  scale: 3.410769551104277
  game: {name: random_schedules, targets: 46, size: 3, resources: 3, seed: 7004}
- name: schedules-7005
  family: schedules
  optimum: 1.3858320418879033
  scale: 2.985832041887903
  game: {name: random_schedules, targets: 45, size: 2, resources: 4, seed: 7005}
- name: interdiction-7000
  family: interdiction
  optimum: -153.37074010839402
  scale: 37.62925989160598
  game: {name: random_interdiction, items: 15, leader_share: 0.29, follower_share: 0.2, seed: 7000}
- name: interdiction-7001
  family: interdiction
  optimum: -111.76903669562482
  scale: 56.23096330437518
  game: {name: random_interdiction, items: 14, leader_share: 0.31, follower_share: 0.17, seed: 7001}
- name: interdiction-7002
  family: interdiction
  optimum: -60.651360169565834
  scale: 44.348639830434166
  game: {name: random_interdiction, items: 15, leader_share: 0.35, follower_share: 0.15, seed: 7002}
- name: interdiction-7003
  family: interdiction
  optimum: -163.13751689666245
  scale: 53.86248310333755
  game: {name: random_interdiction, items: 16, leader_share: 0.28, follower_share: 0.18, seed: 7003}
- name: interdiction-7004
  family: interdiction
  optimum: -147.52157898917858
  scale: 70.47842101082142
  game: {name: random_interdiction, items: 17, leader_share: 0.32, follower_share: 0.19, seed: 7004}
- name: interdiction-7005
  family: interdiction
  optimum: -101.91784207180103
  scale: 35.08215792819897
  game: {name: random_interdiction, items: 15, leader_share: 0.33, follower_share: 0.2, seed: 7005}
