# Written by python -m experiments.suites.screen quick
version: 1
evaluations: 2000
games:
- name: voltage-1000
  family: voltage
  optimum: -0.27947888405452315
  game:
    name: cbsg
    grid: case118
    attack_buses: [5, 7, 13, 16, 17, 29, 30, 33, 37, 41, 53, 57, 58, 60, 82, 94, 97, 106, 118]
    control_buses: [3, 5, 7, 13, 16, 17, 29, 30, 33, 37, 38, 41, 53, 57, 58, 60, 82, 94, 95, 97, 106,
      118]
    attack_scale: 0.67
    gamma_a: 0.5
    gamma_d: 0.15
- name: voltage-1005
  family: voltage
  optimum: -0.4574809328773907
  game:
    name: cbsg
    grid: case_illinois200
    attack_buses: [27, 38, 39, 42, 58, 77, 80, 82, 96, 98, 108, 115, 118, 132, 143, 164, 167, 175,
      186]
    control_buses: [26, 27, 39, 42, 58, 77, 80, 82, 96, 98, 108, 115, 120, 132, 142, 143, 164, 167,
      175, 186]
    attack_scale: 0.83
    gamma_a: 0.34
    gamma_d: 0.125
- name: interdiction-1001
  family: interdiction
  optimum: -444.0
  game: {name: random_interdiction, items: 33, leader_share: 0.28, follower_share: 0.16, seed: 1001}
- name: interdiction-1004
  family: interdiction
  optimum: -456.0
  game: {name: random_interdiction, items: 32, leader_share: 0.28, follower_share: 0.28, seed: 1004}
- name: sensors-1008
  family: sensors
  optimum: -125.00013229505711
  game: {name: sensors, sites: 22, sensors: 11, targets: 17, raids: 4, reach: 0.15, agreement: 0.73,
    seed: 1008}
- name: bilinear-1001
  family: bilinear
  optimum: -174.72
  game: {name: bilinear, bits: 64, alpha: 0.39, beta: 0.1, seed: 1001}
- name: bilinear-1002
  family: bilinear
  optimum: -150.39999999999998
  game: {name: bilinear, bits: 64, alpha: 0.47, beta: 0.07, seed: 1002}
- name: bilinear-1004
  family: bilinear
  optimum: -1716.0
  game: {name: bilinear, bits: 55, alpha: 0.6, beta: 0.94, seed: 1004}
