# Written by python -m experiments.suites.screen standard
version: 1
evaluations: 6000
games:
- name: voltage-2000
  family: voltage
  optimum: -0.3128266794213507
  game:
    name: cbsg
    grid: case118
    attack_buses: [17, 20, 44, 51, 53, 68, 75, 78, 79, 83, 86, 88, 93, 95]
    control_buses: [2, 3, 5, 7, 9, 11, 13, 14, 16, 17, 20, 21, 22, 23, 28, 29, 30, 33, 35, 37, 38,
      39, 41, 43, 44, 45, 51, 52, 53, 68, 75, 78, 79, 83, 86, 88, 93, 95]
    attack_scale: 0.79
    gamma_a: 0.34
    gamma_d: 0.25
- name: voltage-2002
  family: voltage
  optimum: -0.2118518711347506
  game:
    name: cbsg
    grid: case118
    attack_buses: [20, 22, 39, 44, 75, 79, 88, 106, 118]
    control_buses: [2, 3, 5, 7, 9, 11, 13, 14, 16, 17, 20, 21, 22, 23, 28, 29, 30, 33, 35, 37, 38,
      39, 41, 43, 44, 45, 47, 48, 50, 75, 78, 79, 88, 106, 118]
    attack_scale: 0.67
    gamma_a: 0.34
    gamma_d: 0.2
- name: voltage-2006
  family: voltage
  optimum: -0.255302675685621
  game:
    name: cbsg
    grid: case118
    attack_buses: [13, 21, 35, 41, 53, 67, 81, 95, 97, 101, 106, 117]
    control_buses: [2, 3, 5, 7, 9, 11, 13, 14, 16, 17, 20, 21, 22, 23, 28, 29, 30, 33, 35, 37, 38,
      39, 41, 43, 44, 45, 47, 48, 50, 51, 53, 67, 81, 95, 96, 97, 101, 106, 117]
    attack_scale: 0.74
    gamma_a: 0.34
    gamma_d: 0.15
- name: voltage-2007
  family: voltage
  optimum: -0.6894461769318625
  game:
    name: cbsg
    grid: case89pegase
    attack_buses: [791, 2153, 2267, 3492, 4426, 5847, 5995, 8580]
    control_buses: [88, 270, 791, 954, 1610, 1967, 2153, 2167, 2267, 2298, 2519, 2907, 3278, 3492,
      3505, 4422, 4426, 4494, 4664, 5154, 5586, 5761, 5847, 5995, 6068, 6832, 7179, 7562, 8180, 8419,
      8580, 8963, 9024, 9191]
    attack_scale: 0.84
    gamma_a: 0.5
    gamma_d: 0.25
- name: voltage-2008
  family: voltage
  optimum: -0.27020018748800756
  game:
    name: cbsg
    grid: case118
    attack_buses: [3, 11, 13, 20, 23, 45, 47, 52, 64, 75, 95, 98, 106, 108]
    control_buses: [2, 3, 5, 7, 9, 11, 13, 14, 16, 17, 20, 21, 22, 23, 28, 29, 30, 33, 35, 37, 38,
      39, 41, 43, 44, 45, 47, 48, 52, 64, 75, 95, 98, 106, 108]
    attack_scale: 0.85
    gamma_a: 0.5
    gamma_d: 0.2
- name: voltage-2009
  family: voltage
  optimum: -0.6130217653556174
  game:
    name: cbsg
    grid: ieee39
    attack_buses: [5, 6, 9, 14, 16, 17, 18, 19, 20, 22, 23, 25, 27, 28]
    control_buses: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22,
      23, 24, 25, 26, 27, 28, 29]
    attack_scale: 0.89
    gamma_a: 0.5
    gamma_d: 0.25
- name: interdiction-2000
  family: interdiction
  optimum: -1087.0
  game: {name: random_interdiction, items: 52, leader_share: 0.4, follower_share: 0.47, seed: 2000}
- name: interdiction-2002
  family: interdiction
  optimum: -485.0
  game: {name: random_interdiction, items: 47, leader_share: 0.42, follower_share: 0.23, seed: 2002}
- name: interdiction-2003
  family: interdiction
  optimum: -434.0
  game: {name: random_interdiction, items: 38, leader_share: 0.42, follower_share: 0.39, seed: 2003}
- name: interdiction-2004
  family: interdiction
  optimum: -985.0
  game: {name: random_interdiction, items: 44, leader_share: 0.15, follower_share: 0.38, seed: 2004}
- name: interdiction-2005
  family: interdiction
  optimum: -925.0
  game: {name: random_interdiction, items: 39, leader_share: 0.23, follower_share: 0.46, seed: 2005}
- name: interdiction-2006
  family: interdiction
  optimum: -421.0
  game: {name: random_interdiction, items: 34, leader_share: 0.44, follower_share: 0.27, seed: 2006}
- name: sensors-2000
  family: sensors
  optimum: -71.17776529109658
  game: {name: sensors, sites: 34, sensors: 6, targets: 24, raids: 5, reach: 0.34, agreement: 0.51,
    seed: 2000}
- name: sensors-2001
  family: sensors
  optimum: -93.39592293778169
  game: {name: sensors, sites: 28, sensors: 6, targets: 20, raids: 5, reach: 0.28, agreement: 0.57,
    seed: 2001}
- name: sensors-2002
  family: sensors
  optimum: -129.19171192534455
  game: {name: sensors, sites: 29, sensors: 6, targets: 34, raids: 3, reach: 0.25, agreement: 0.75,
    seed: 2002}
- name: sensors-2003
  family: sensors
  optimum: -74.38036420585627
  game: {name: sensors, sites: 36, sensors: 6, targets: 23, raids: 5, reach: 0.29, agreement: 0.6,
    seed: 2003}
- name: sensors-2004
  family: sensors
  optimum: -112.99857273069686
  game: {name: sensors, sites: 33, sensors: 6, targets: 33, raids: 6, reach: 0.28, agreement: 0.67,
    seed: 2004}
- name: sensors-2006
  family: sensors
  optimum: -87.14043058451847
  game: {name: sensors, sites: 32, sensors: 6, targets: 22, raids: 4, reach: 0.26, agreement: 0.63,
    seed: 2006}
- name: bilinear-2000
  family: bilinear
  optimum: -6247.280000000001
  game: {name: bilinear, bits: 104, alpha: 0.67, beta: 0.86, seed: 2000}
- name: bilinear-2001
  family: bilinear
  optimum: -376.32
  game: {name: bilinear, bits: 96, alpha: 0.49, beta: 0.08, seed: 2001}
- name: bilinear-2002
  family: bilinear
  optimum: -588.0
  game: {name: bilinear, bits: 98, alpha: 0.4, beta: 0.15, seed: 2002}
- name: bilinear-2003
  family: bilinear
  optimum: -925.6799999999998
  game: {name: bilinear, bits: 116, alpha: 0.57, beta: 0.12, seed: 2003}
- name: bilinear-2004
  family: bilinear
  optimum: -914.8499999999999
  game: {name: bilinear, bits: 107, alpha: 0.57, beta: 0.14, seed: 2004}
- name: bilinear-2005
  family: bilinear
  optimum: -8768.870000000003
  game: {name: bilinear, bits: 121, alpha: 0.65, beta: 0.92, seed: 2005}
- name: line_hardening-2001
  family: line_hardening
  optimum: -1095.658689
  game: {name: line_hardening, grid: ieee39, attacks: 2, hardened: 5, rating_scale: 0.65}
- name: line_hardening-2004
  family: line_hardening
  optimum: -750.162244
  game: {name: line_hardening, grid: ieee39, attacks: 1, hardened: 7, rating_scale: 0.6}
- name: loadability-2000
  family: loadability
  optimum: -0.7779080464973177
  game:
    name: cbsg
    grid: ieee39
    index: loadability
    attack_buses: [3, 4, 8, 15, 21, 23, 28, 29]
    attack_caps: 39%
    control_buses: [2, 3, 4, 5, 6, 7, 9, 10, 12, 13, 15, 16, 17, 18, 19, 20, 21, 22, 25, 27, 28, 29]
    compensation_caps: 0.87
    gamma_a: 0.5
    gamma_d: 0.25
    levels_a: 2
    levels_d: 2
- name: loadability-2001
  family: loadability
  optimum: -0.8008033098969844
  game:
    name: cbsg
    grid: ieee39
    index: loadability
    attack_buses: [7, 8, 18, 20, 21, 24, 25, 28]
    attack_caps: 35%
    control_buses: [1, 3, 4, 6, 7, 11, 12, 13, 14, 15, 16, 17, 18, 19, 21, 22, 23, 24, 25, 27, 28,
      29]
    compensation_caps: 0.97
    gamma_a: 0.5
    gamma_d: 0.25
    levels_a: 2
    levels_d: 2
