# Written by python -m experiments.suites.unscreened hard@1
version: 1
evaluations: 18000
games:
- name: voltage-4000
  family: voltage
  optimum: -0.42373820744789625
  game:
    name: cbsg
    grid: case118
    control_buses: [5, 9, 11, 13, 16, 17, 21, 22, 28, 30, 33, 38, 39, 43, 44, 45, 47, 48, 50, 51, 52, 63, 67, 78, 79, 81, 82, 83, 84, 93, 95, 97, 98, 101, 102, 109, 115, 118]
    attack_scale: 0.78
    gamma_a: 0.5
    gamma_d: 0.15
- name: voltage-4002
  family: voltage
  optimum: -0.6363108058527773
  game:
    name: cbsg
    grid: ieee39
    control_buses: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29]
    attack_scale: 0.9
    gamma_a: 0.4
    gamma_d: 0.1
- name: voltage-4003
  family: voltage
  optimum: -0.5887275120926827
  game:
    name: cbsg
    grid: case89pegase
    control_buses: [88, 316, 658, 954, 1036, 1316, 1366, 1530, 1675, 2153, 2167, 2298, 2519, 2869, 3096, 3241, 3278, 3492, 4013, 5209, 5415, 5761, 5995, 6703, 7525, 7636, 7828, 8180, 8228, 8328, 8419, 8580,
      9024]
    attack_scale: 0.55
    gamma_a: 0.34
    gamma_d: 0.125
- name: voltage-4004
  family: voltage
  optimum: -0.3511772042685007
  game:
    name: cbsg
    grid: case118
    control_buses: [5, 9, 11, 13, 16, 17, 21, 22, 28, 33, 38, 39, 43, 44, 45, 47, 48, 50, 51, 52, 63, 67, 78, 79, 81, 82, 83, 84, 93, 95, 97, 98, 101, 109, 115, 118]
    attack_scale: 0.51
    gamma_a: 0.4
    gamma_d: 0.2
- name: voltage-4006
  family: voltage
  optimum: -0.5629135594362631
  game:
    name: cbsg
    grid: ieee39
    control_buses: [1, 2, 3, 4, 5, 7, 8, 9, 10, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29]
    attack_scale: 0.68
    gamma_a: 0.34
    gamma_d: 0.2
- name: line_hardening-4000
  family: line_hardening
  optimum: -1136.03
  game: {name: line_hardening, grid: ieee39, attacks: 3, hardened: 4, rating_scale: 0.97}
- name: line_hardening-4001
  family: line_hardening
  optimum: -21.0
  game: {name: line_hardening, grid: case30, attacks: 3, hardened: 2, rating_scale: 1.16}
- name: line_hardening-4002
  family: line_hardening
  optimum: -175.479267
  game: {name: line_hardening, grid: case24_ieee_rts, attacks: 3, hardened: 4, rating_scale: 0.83}
- name: line_hardening-4003
  family: line_hardening
  optimum: -1352.582329
  game: {name: line_hardening, grid: ieee39, attacks: 3, hardened: 2, rating_scale: 0.98}
- name: line_hardening-4004
  family: line_hardening
  optimum: -13.926407
  game: {name: line_hardening, grid: case30, attacks: 3, hardened: 5, rating_scale: 0.92}
- name: paths-4000
  family: paths
  optimum: 92.0
  game: {name: random_path_interdiction, side: 10, interdictions: 4, directed: true, longest_delay: 30, seed: 4000}
- name: paths-4001
  family: paths
  optimum: 63.0
  game: {name: random_path_interdiction, side: 8, interdictions: 6, directed: true, longest_delay: 10, seed: 4001}
- name: paths-4002
  family: paths
  optimum: 76.0
  game: {name: random_path_interdiction, side: 10, interdictions: 4, directed: false, longest_delay: 10, seed: 4002}
- name: paths-4003
  family: paths
  optimum: 65.0
  game: {name: random_path_interdiction, side: 8, interdictions: 4, directed: false, longest_delay: 10, seed: 4003}
- name: paths-4004
  family: paths
  optimum: 96.0
  game: {name: random_path_interdiction, side: 11, interdictions: 4, directed: true, longest_delay: 30, seed: 4004}
- name: interdiction-4000
  family: interdiction
  optimum: -1703.0
  game: {name: random_interdiction, items: 100, leader_share: 0.35, follower_share: 0.45, seed: 4000}
- name: interdiction-4001
  family: interdiction
  optimum: -2303.0
  game: {name: random_interdiction, items: 100, leader_share: 0.25, follower_share: 0.44, seed: 4001}
- name: interdiction-4002
  family: interdiction
  optimum: -1788.0
  game: {name: random_interdiction, items: 100, leader_share: 0.3, follower_share: 0.44, seed: 4002}
- name: interdiction-4003
  family: interdiction
  optimum: -1934.0
  game: {name: random_interdiction, items: 100, leader_share: 0.31, follower_share: 0.43, seed: 4003}
- name: interdiction-4004
  family: interdiction
  optimum: -1451.0
  game: {name: random_interdiction, items: 100, leader_share: 0.19, follower_share: 0.18, seed: 4004}
- name: sensors-4000
  family: sensors
  optimum: -125.83665726868001
  game: {name: sensors, sites: 35, sensors: 6, targets: 51, raids: 5, reach: 0.24, agreement: 0.39, seed: 4000}
- name: sensors-4001
  family: sensors
  optimum: -52.04231135927413
  game: {name: sensors, sites: 30, sensors: 6, targets: 33, raids: 5, reach: 0.35, agreement: 0.45, seed: 4001}
- name: sensors-4002
  family: sensors
  optimum: -188.79536891615206
  game: {name: sensors, sites: 32, sensors: 6, targets: 54, raids: 8, reach: 0.27, agreement: 0.56, seed: 4002}
- name: sensors-4003
  family: sensors
  optimum: -98.61716470829127
  game: {name: sensors, sites: 30, sensors: 6, targets: 45, raids: 6, reach: 0.31, agreement: 0.72, seed: 4003}
- name: sensors-4004
  family: sensors
  optimum: -209.65065098477336
  game: {name: sensors, sites: 33, sensors: 6, targets: 46, raids: 8, reach: 0.27, agreement: 0.82, seed: 4004}
