# Written by python -m experiments.suites.quick
version: 1
evaluations: 6000
seeds: 6
games:
- name: voltage-4000
  family: voltage
  optimum: -0.27834168758154365
  game:
    name: cbsg
    grid: case118
    attack_buses: [9, 11, 13, 23, 33, 37, 41, 51, 53, 57, 63, 78, 81, 84, 88, 96, 97, 98, 102, 114,
      117]
    control_buses: [9, 11, 13, 23, 33, 37, 41, 51, 52, 53, 57, 63, 78, 81, 84, 88, 95, 96, 97, 98,
      102, 114, 117]
    attack_scale: 0.66
    gamma_a: 0.5
    gamma_d: 0.25
- name: voltage-4001
  family: voltage
  optimum: -0.3613672776785254
  game:
    name: cbsg
    grid: case_illinois200
    attack_buses: [6, 7, 9, 11, 14, 17, 22, 28, 34, 36, 43, 56, 57, 60, 87, 96, 136, 137, 144, 155,
      163, 165, 171, 193]
    control_buses: [7, 9, 11, 15, 22, 29, 34, 36, 43, 57, 60, 87, 96, 136, 137, 144, 155, 163, 165,
      171, 193]
    attack_scale: 0.68
    gamma_a: 0.34
    gamma_d: 0.15
- name: voltage-4004
  family: voltage
  optimum: -0.4233319818973131
  game:
    name: cbsg
    grid: case118
    attack_buses: [11, 13, 21, 22, 30, 38, 39, 60, 67, 78, 81, 84, 86, 88, 109, 118]
    control_buses: [2, 3, 5, 7, 9, 11, 13, 14, 21, 22, 30, 38, 39, 60, 67, 78, 81, 84, 86, 88, 109,
      118]
    attack_scale: 0.92
    gamma_a: 0.5
    gamma_d: 0.2
- name: voltage-4005
  family: voltage
  optimum: -0.429292296729605
  game:
    name: cbsg
    grid: case_illinois200
    attack_buses: [4, 11, 13, 32, 36, 38, 43, 60, 61, 65, 81, 112, 115, 162, 170, 179, 193]
    control_buses: [4, 5, 11, 13, 32, 36, 39, 43, 46, 60, 61, 65, 81, 112, 115, 116, 131, 144, 162,
      163, 165, 168, 170, 179, 193]
    attack_scale: 0.93
    gamma_a: 0.34
    gamma_d: 0.2
- name: voltage-4006
  family: voltage
  optimum: -0.2772811934093862
  game:
    name: cbsg
    grid: case118
    attack_buses: [2, 7, 11, 14, 17, 20, 23, 28, 35, 37, 43, 44, 45, 47, 52, 57, 67, 75, 78, 98, 101,
      108, 118]
    control_buses: [2, 7, 11, 14, 17, 22, 23, 35, 37, 43, 44, 45, 47, 52, 57, 67, 75, 78, 98, 101,
      118]
    attack_scale: 0.7
    gamma_a: 0.5
    gamma_d: 0.2
- name: interdiction-4000
  family: interdiction
  optimum: -2050.0
  game: {name: random_interdiction, items: 80, leader_share: 0.17, follower_share: 0.57, seed: 4000}
- name: interdiction-4003
  family: interdiction
  optimum: -1964.0
  game: {name: random_interdiction, items: 77, leader_share: 0.15, follower_share: 0.56, seed: 4003}
- name: interdiction-4007
  family: interdiction
  optimum: -1973.0
  game: {name: random_interdiction, items: 73, leader_share: 0.1, follower_share: 0.51, seed: 4007}
- name: interdiction-4013
  family: interdiction
  optimum: -2171.0
  game: {name: random_interdiction, items: 81, leader_share: 0.11, follower_share: 0.59, seed: 4013}
- name: interdiction-4016
  family: interdiction
  optimum: -2266.0
  game: {name: random_interdiction, items: 90, leader_share: 0.13, follower_share: 0.44, seed: 4016}
- name: sensors-4000
  family: sensors
  optimum: -134.48794205031365
  game: {name: sensors, sites: 22, sensors: 11, targets: 21, raids: 3, reach: 0.15, agreement: 0.59,
    seed: 4000}
- name: sensors-4002
  family: sensors
  optimum: -195.0969805036314
  game: {name: sensors, sites: 22, sensors: 11, targets: 16, raids: 4, reach: 0.15, agreement: 0.67,
    seed: 4002}
- name: sensors-4003
  family: sensors
  optimum: -73.79630875625075
  game: {name: sensors, sites: 22, sensors: 11, targets: 19, raids: 3, reach: 0.15, agreement: 0.5,
    seed: 4003}
- name: sensors-4004
  family: sensors
  optimum: -110.1050989561745
  game: {name: sensors, sites: 22, sensors: 11, targets: 16, raids: 3, reach: 0.15, agreement: 0.65,
    seed: 4004}
- name: sensors-4005
  family: sensors
  optimum: -165.53437971998542
  game: {name: sensors, sites: 22, sensors: 11, targets: 22, raids: 4, reach: 0.15, agreement: 0.62,
    seed: 4005}
- name: bilinear-4004
  family: bilinear
  optimum: -6720.0
  game: {name: bilinear, bits: 120, alpha: 0.5, beta: 0.93, seed: 4004}
- name: bilinear-4007
  family: bilinear
  optimum: -306.0
  game: {name: bilinear, bits: 102, alpha: 0.58, beta: 0.05, seed: 4007}
- name: bilinear-4009
  family: bilinear
  optimum: -6169.870000000002
  game: {name: bilinear, bits: 133, alpha: 0.39, beta: 0.89, seed: 4009}
- name: bilinear-4017
  family: bilinear
  optimum: -6996.6
  game: {name: bilinear, bits: 130, alpha: 0.46, beta: 0.9, seed: 4017}
- name: bilinear-4021
  family: bilinear
  optimum: -3681.6
  game: {name: bilinear, bits: 118, alpha: 0.3, beta: 0.88, seed: 4021}
