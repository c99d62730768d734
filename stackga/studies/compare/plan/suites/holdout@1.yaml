# Written by python -m experiments.suites.screen holdout
version: 1
evaluations: 6000
games:
- name: voltage-3000
  family: voltage
  optimum: -0.286953873850524
  game:
    name: cbsg
    grid: case118
    attack_buses: [23, 33, 37, 43, 53, 57, 58, 82, 101, 106, 118]
    control_buses: [2, 3, 5, 7, 9, 11, 13, 14, 16, 17, 20, 21, 22, 23, 28, 29, 30, 33, 37, 38, 43,
      44, 53, 57, 58, 82, 83, 101, 102, 106, 118]
    attack_scale: 0.75
    gamma_a: 0.34
    gamma_d: 0.125
- name: voltage-3002
  family: voltage
  optimum: -0.2830623635831091
  game:
    name: cbsg
    grid: case118
    attack_buses: [21, 28, 41, 45, 51, 68, 71, 75, 81, 82, 88, 98, 101, 108, 109]
    control_buses: [2, 3, 5, 7, 9, 11, 13, 14, 16, 17, 20, 21, 22, 23, 28, 29, 30, 41, 45, 51, 68,
      71, 75, 81, 82, 88, 98, 101, 108, 109]
    attack_scale: 0.77
    gamma_a: 0.5
    gamma_d: 0.125
- name: voltage-3003
  family: voltage
  optimum: -0.7170849513365025
  game:
    name: cbsg
    grid: case89pegase
    attack_buses: [658, 1036, 1615, 3505, 4013, 5154, 7828, 8419]
    control_buses: [88, 227, 270, 316, 658, 791, 954, 1036, 1162, 1316, 1366, 1444, 1530, 1578, 1610,
      1615, 1675, 1814, 1967, 2153, 2167, 2267, 2298, 2440, 2448, 2869, 3096, 3278, 4013, 4928, 5154,
      6541, 6825, 7828, 8328, 8419, 9023]
    attack_scale: 0.94
    gamma_a: 0.5
    gamma_d: 0.15
- name: voltage-3004
  family: voltage
  optimum: -0.3288550596809858
  game:
    name: cbsg
    grid: case118
    attack_buses: [2, 5, 37, 51, 79, 84, 101, 102, 106]
    control_buses: [2, 3, 5, 7, 9, 11, 13, 14, 16, 17, 20, 21, 22, 23, 28, 29, 30, 33, 35, 37, 38,
      39, 41, 51, 78, 79, 83, 84, 101, 102, 106]
    attack_scale: 0.91
    gamma_a: 0.5
    gamma_d: 0.125
- name: voltage-3006
  family: voltage
  optimum: -0.23318748368059505
  game:
    name: cbsg
    grid: case118
    attack_buses: [30, 33, 35, 53, 57, 58, 63, 75, 78, 95, 96, 101, 109]
    control_buses: [2, 3, 5, 7, 9, 11, 13, 14, 16, 17, 20, 21, 22, 23, 28, 29, 30, 33, 35, 37, 38,
      39, 41, 43, 44, 45, 53, 57, 58, 63, 75, 78, 79, 82, 95, 96, 97, 101, 102, 109]
    attack_scale: 0.72
    gamma_a: 0.5
    gamma_d: 0.15
- name: voltage-3008
  family: voltage
  optimum: -0.24730892654947734
  game:
    name: cbsg
    grid: case118
    attack_buses: [9, 17, 21, 39, 75, 81, 86, 106]
    control_buses: [2, 3, 5, 7, 9, 11, 13, 14, 16, 17, 20, 21, 22, 23, 28, 29, 30, 33, 35, 37, 38,
      39, 41, 43, 44, 45, 47, 48, 50, 51, 52, 53, 57, 58, 75, 81, 86, 106]
    attack_scale: 0.68
    gamma_a: 0.5
    gamma_d: 0.15
- name: interdiction-3000
  family: interdiction
  optimum: -526.0
  game: {name: random_interdiction, items: 49, leader_share: 0.33, follower_share: 0.4, seed: 3000}
- name: interdiction-3001
  family: interdiction
  optimum: -592.0
  game: {name: random_interdiction, items: 50, leader_share: 0.36, follower_share: 0.29, seed: 3001}
- name: interdiction-3002
  family: interdiction
  optimum: -519.0
  game: {name: random_interdiction, items: 55, leader_share: 0.38, follower_share: 0.25, seed: 3002}
- name: interdiction-3003
  family: interdiction
  optimum: -864.0
  game: {name: random_interdiction, items: 46, leader_share: 0.34, follower_share: 0.33, seed: 3003}
- name: interdiction-3004
  family: interdiction
  optimum: -664.0
  game: {name: random_interdiction, items: 45, leader_share: 0.37, follower_share: 0.49, seed: 3004}
- name: interdiction-3005
  family: interdiction
  optimum: -722.0
  game: {name: random_interdiction, items: 48, leader_share: 0.31, follower_share: 0.26, seed: 3005}
- name: sensors-3001
  family: sensors
  optimum: -93.03267364043498
  game: {name: sensors, sites: 32, sensors: 6, targets: 21, raids: 4, reach: 0.27, agreement: 0.8,
    seed: 3001}
- name: sensors-3002
  family: sensors
  optimum: -116.35544050382197
  game: {name: sensors, sites: 37, sensors: 6, targets: 28, raids: 5, reach: 0.26, agreement: 0.75,
    seed: 3002}
- name: sensors-3003
  family: sensors
  optimum: -54.42811946455673
  game: {name: sensors, sites: 28, sensors: 6, targets: 16, raids: 4, reach: 0.29, agreement: 0.64,
    seed: 3003}
- name: sensors-3004
  family: sensors
  optimum: -60.02297227183894
  game: {name: sensors, sites: 29, sensors: 6, targets: 19, raids: 5, reach: 0.32, agreement: 0.6,
    seed: 3004}
- name: sensors-3005
  family: sensors
  optimum: -183.4206372563758
  game: {name: sensors, sites: 30, sensors: 6, targets: 36, raids: 6, reach: 0.26, agreement: 0.52,
    seed: 3005}
- name: sensors-3008
  family: sensors
  optimum: -59.70259844997997
  game: {name: sensors, sites: 28, sensors: 6, targets: 34, raids: 6, reach: 0.35, agreement: 0.52,
    seed: 3008}
- name: bilinear-3000
  family: bilinear
  optimum: -633.3599999999999
  game: {name: bilinear, bits: 91, alpha: 0.58, beta: 0.13, seed: 3000}
- name: bilinear-3001
  family: bilinear
  optimum: -4813.93
  game: {name: bilinear, bits: 107, alpha: 0.46, beta: 0.91, seed: 3001}
- name: bilinear-3002
  family: bilinear
  optimum: -5644.8
  game: {name: bilinear, bits: 120, alpha: 0.42, beta: 0.93, seed: 3002}
- name: bilinear-3003
  family: bilinear
  optimum: -4960.619999999999
  game: {name: bilinear, bits: 127, alpha: 0.34, beta: 0.9, seed: 3003}
- name: bilinear-3004
  family: bilinear
  optimum: -710.52
  game: {name: bilinear, bits: 93, alpha: 0.68, beta: 0.12, seed: 3004}
- name: bilinear-3005
  family: bilinear
  optimum: -5175.4
  game: {name: bilinear, bits: 113, alpha: 0.43, beta: 0.94, seed: 3005}
- name: line_hardening-3000
  family: line_hardening
  optimum: -277.421373
  game: {name: line_hardening, grid: ieee39, attacks: 1, hardened: 5, rating_scale: 0.75}
- name: line_hardening-3008
  family: line_hardening
  optimum: -90.014978
  game: {name: line_hardening, grid: ieee39, attacks: 1, hardened: 5, rating_scale: 0.96}
- name: loadability-3002
  family: loadability
  optimum: -0.8331948506503731
  game:
    name: cbsg
    grid: ieee39
    index: loadability
    attack_buses: [4, 12, 15, 16, 20, 24, 26, 28]
    attack_caps: 35%
    control_buses: [1, 2, 3, 4, 6, 7, 8, 9, 10, 11, 12, 14, 18, 19, 20, 22, 23, 24, 26, 27, 28, 29]
    compensation_caps: 0.52
    gamma_a: 0.5
    gamma_d: 0.25
    levels_a: 2
    levels_d: 2
- name: loadability-3003
  family: loadability
  optimum: -0.7900558891778061
  game:
    name: cbsg
    grid: ieee39
    index: loadability
    attack_buses: [8, 12, 16, 18, 20, 23, 26, 28]
    attack_caps: 29%
    control_buses: [1, 2, 3, 4, 6, 8, 9, 10, 11, 12, 13, 16, 17, 18, 19, 20, 21, 22, 24, 27, 28, 29]
    compensation_caps: 0.75
    gamma_a: 0.5
    gamma_d: 0.25
    levels_a: 2
    levels_d: 2
