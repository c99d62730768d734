# Written by python -m experiments.suites.unscreened hard_holdout@1
version: 1
evaluations: 18000
games:
- name: voltage-5000
  family: voltage
  optimum: -0.31669431785031144
  game:
    name: cbsg
    grid: case118
    control_buses: [5, 9, 11, 13, 16, 17, 21, 22, 28, 33, 38, 39, 43, 44, 45, 47, 48, 50, 51, 52, 63, 67, 78, 79, 81, 82, 83, 84, 93, 95, 97, 98, 101, 109, 115, 118]
    attack_scale: 0.45
    gamma_a: 0.4
    gamma_d: 0.125
- name: voltage-5002
  family: voltage
  optimum: -0.36518757315199324
  game:
    name: cbsg
    grid: ieee39
    control_buses: [1, 2, 3, 4, 7, 9, 10, 12, 14, 17, 18, 19, 20, 21, 22, 23, 25, 26, 27, 28, 29]
    attack_scale: 0.56
    gamma_a: 0.34
    gamma_d: 0.1
- name: voltage-5003
  family: voltage
  optimum: -0.4263093491715205
  game:
    name: cbsg
    grid: case89pegase
    control_buses: [88, 227, 316, 658, 954, 1036, 1316, 1366, 1530, 1675, 2153, 2167, 2298, 2440, 2519, 2869, 3096, 3241, 3278, 3492, 4013, 5209, 5415, 5761, 5995, 6703, 7525, 7636, 7828, 8180, 8228, 8328,
      8419, 8580, 9024]
    attack_scale: 0.41
    gamma_a: 0.4
    gamma_d: 0.1
- name: voltage-5004
  family: voltage
  optimum: -0.35692435200486555
  game:
    name: cbsg
    grid: case118
    control_buses: [9, 11, 13, 16, 17, 21, 22, 28, 33, 38, 39, 43, 44, 45, 47, 48, 50, 51, 52, 63, 67, 78, 79, 81, 82, 83, 93, 95, 97, 98, 101, 109, 115]
    attack_scale: 0.52
    gamma_a: 0.4
    gamma_d: 0.2
- name: line_hardening-5000
  family: line_hardening
  optimum: -16.5
  game: {name: line_hardening, grid: case30, attacks: 3, hardened: 5, rating_scale: 0.85}
- name: line_hardening-5001
  family: line_hardening
  optimum: -136.0
  game: {name: line_hardening, grid: case24_ieee_rts, attacks: 3, hardened: 6, rating_scale: 0.88}
- name: line_hardening-5002
  family: line_hardening
  optimum: -1238.308298
  game: {name: line_hardening, grid: ieee39, attacks: 3, hardened: 3, rating_scale: 0.99}
- name: line_hardening-5003
  family: line_hardening
  optimum: -18.98
  game: {name: line_hardening, grid: case30, attacks: 3, hardened: 4, rating_scale: 0.81}
- name: paths-5000
  family: paths
  optimum: 106.0
  game: {name: random_path_interdiction, side: 11, interdictions: 6, directed: false, longest_delay: 30, seed: 5000}
- name: paths-5001
  family: paths
  optimum: 108.0
  game: {name: random_path_interdiction, side: 12, interdictions: 5, directed: false, longest_delay: 10, seed: 5001}
- name: paths-5002
  family: paths
  optimum: 91.0
  game: {name: random_path_interdiction, side: 9, interdictions: 4, directed: true, longest_delay: 30, seed: 5002}
- name: paths-5003
  family: paths
  optimum: 113.0
  game: {name: random_path_interdiction, side: 10, interdictions: 5, directed: true, longest_delay: 30, seed: 5003}
- name: interdiction-5000
  family: interdiction
  optimum: -1791.0
  game: {name: random_interdiction, items: 100, leader_share: 0.22, follower_share: 0.28, seed: 5000}
- name: interdiction-5001
  family: interdiction
  optimum: -2484.0
  game: {name: random_interdiction, items: 100, leader_share: 0.21, follower_share: 0.48, seed: 5001}
- name: interdiction-5002
  family: interdiction
  optimum: -1249.0
  game: {name: random_interdiction, items: 100, leader_share: 0.34, follower_share: 0.26, seed: 5002}
- name: interdiction-5003
  family: interdiction
  optimum: -930.0
  game: {name: random_interdiction, items: 100, leader_share: 0.41, follower_share: 0.17, seed: 5003}
- name: sensors-5000
  family: sensors
  optimum: -64.86846002045017
  game: {name: sensors, sites: 33, sensors: 6, targets: 32, raids: 4, reach: 0.29, agreement: 0.39, seed: 5000}
- name: sensors-5001
  family: sensors
  optimum: -201.25588107880915
  game: {name: sensors, sites: 34, sensors: 6, targets: 37, raids: 6, reach: 0.22, agreement: 0.36, seed: 5001}
- name: sensors-5002
  family: sensors
  optimum: -67.01154852449775
  game: {name: sensors, sites: 31, sensors: 6, targets: 37, raids: 3, reach: 0.34, agreement: 0.83, seed: 5002}
- name: sensors-5003
  family: sensors
  optimum: -148.2460534474614
  game: {name: sensors, sites: 32, sensors: 6, targets: 35, raids: 7, reach: 0.25, agreement: 0.34, seed: 5003}
- name: security-5000
  family: security
  optimum: -26.285714285714285
  game:
    name: security
    resources: 2
    levels: 5
    priors: {a1: 0.2857142857142857, a2: 0.2857142857142857, a3: 0.42857142857142855}
    targets:
    - {type: a1, target: t1, defender_covered: 0, defender_uncovered: -15, attacker_covered: -4, attacker_uncovered: 97}
    - {type: a1, target: t2, defender_covered: 0, defender_uncovered: -60, attacker_covered: -27, attacker_uncovered: 68}
    - {type: a1, target: t3, defender_covered: 0, defender_uncovered: -47, attacker_covered: -4, attacker_uncovered: 65}
    - {type: a1, target: t4, defender_covered: 0, defender_uncovered: -85, attacker_covered: -93, attacker_uncovered: 38}
    - {type: a1, target: t5, defender_covered: 0, defender_uncovered: -60, attacker_covered: -67, attacker_uncovered: 77}
    - {type: a1, target: t6, defender_covered: 0, defender_uncovered: -30, attacker_covered: -45, attacker_uncovered: 49}
    - {type: a1, target: t7, defender_covered: 0, defender_uncovered: -53, attacker_covered: -66, attacker_uncovered: 46}
    - {type: a1, target: t8, defender_covered: 0, defender_uncovered: -40, attacker_covered: -33, attacker_uncovered: 63}
    - {type: a1, target: t9, defender_covered: 0, defender_uncovered: -81, attacker_covered: -25, attacker_uncovered: 72}
    - {type: a1, target: t10, defender_covered: 0, defender_uncovered: -86, attacker_covered: -45, attacker_uncovered: 73}
    - {type: a1, target: t11, defender_covered: 0, defender_uncovered: -64, attacker_covered: -50, attacker_uncovered: 51}
    - {type: a1, target: t12, defender_covered: 0, defender_uncovered: -86, attacker_covered: -68, attacker_uncovered: 71}
    - {type: a1, target: t13, defender_covered: 0, defender_uncovered: -64, attacker_covered: -32, attacker_uncovered: 56}
    - {type: a1, target: t14, defender_covered: 0, defender_uncovered: -71, attacker_covered: -58, attacker_uncovered: 74}
    - {type: a1, target: t15, defender_covered: 0, defender_uncovered: -95, attacker_covered: -72, attacker_uncovered: 89}
    - {type: a1, target: t16, defender_covered: 0, defender_uncovered: -82, attacker_covered: -71, attacker_uncovered: 41}
    - {type: a1, target: t17, defender_covered: 0, defender_uncovered: -42, attacker_covered: -51, attacker_uncovered: 95}
    - {type: a1, target: t18, defender_covered: 0, defender_uncovered: -91, attacker_covered: -38, attacker_uncovered: 27}
    - {type: a1, target: t19, defender_covered: 0, defender_uncovered: -17, attacker_covered: -63, attacker_uncovered: 57}
    - {type: a2, target: t1, defender_covered: 0, defender_uncovered: -80, attacker_covered: -43, attacker_uncovered: 81}
    - {type: a2, target: t2, defender_covered: 0, defender_uncovered: -36, attacker_covered: -44, attacker_uncovered: 91}
    - {type: a2, target: t3, defender_covered: 0, defender_uncovered: -87, attacker_covered: -2, attacker_uncovered: 23}
    - {type: a2, target: t4, defender_covered: 0, defender_uncovered: -30, attacker_covered: -67, attacker_uncovered: 83}
    - {type: a2, target: t5, defender_covered: 0, defender_uncovered: -8, attacker_covered: -6, attacker_uncovered: 97}
    - {type: a2, target: t6, defender_covered: 0, defender_uncovered: -30, attacker_covered: -36, attacker_uncovered: 43}
    - {type: a2, target: t7, defender_covered: 0, defender_uncovered: -24, attacker_covered: -19, attacker_uncovered: 63}
    - {type: a2, target: t8, defender_covered: 0, defender_uncovered: -30, attacker_covered: -36, attacker_uncovered: 76}
    - {type: a2, target: t9, defender_covered: 0, defender_uncovered: -49, attacker_covered: -81, attacker_uncovered: 82}
    - {type: a2, target: t10, defender_covered: 0, defender_uncovered: -55, attacker_covered: -82, attacker_uncovered: 83}
    - {type: a2, target: t11, defender_covered: 0, defender_uncovered: -49, attacker_covered: -51, attacker_uncovered: 14}
    - {type: a2, target: t12, defender_covered: 0, defender_uncovered: -20, attacker_covered: -95, attacker_uncovered: 81}
    - {type: a2, target: t13, defender_covered: 0, defender_uncovered: -9, attacker_covered: -56, attacker_uncovered: 50}
    - {type: a2, target: t14, defender_covered: 0, defender_uncovered: -18, attacker_covered: -20, attacker_uncovered: 90}
    - {type: a2, target: t15, defender_covered: 0, defender_uncovered: -22, attacker_covered: -46, attacker_uncovered: 22}
    - {type: a2, target: t16, defender_covered: 0, defender_uncovered: -12, attacker_covered: -37, attacker_uncovered: 6}
    - {type: a2, target: t17, defender_covered: 0, defender_uncovered: -50, attacker_covered: -31, attacker_uncovered: 97}
    - {type: a2, target: t18, defender_covered: 0, defender_uncovered: -98, attacker_covered: -85, attacker_uncovered: 20}
    - {type: a2, target: t19, defender_covered: 0, defender_uncovered: -58, attacker_covered: -55, attacker_uncovered: 96}
    - {type: a3, target: t1, defender_covered: 0, defender_uncovered: -59, attacker_covered: -85, attacker_uncovered: 52}
    - {type: a3, target: t2, defender_covered: 0, defender_uncovered: -7, attacker_covered: -73, attacker_uncovered: 8}
    - {type: a3, target: t3, defender_covered: 0, defender_uncovered: -95, attacker_covered: -53, attacker_uncovered: 15}
    - {type: a3, target: t4, defender_covered: 0, defender_uncovered: -1, attacker_covered: -83, attacker_uncovered: 52}
    - {type: a3, target: t5, defender_covered: 0, defender_uncovered: -71, attacker_covered: -64, attacker_uncovered: 33}
    - {type: a3, target: t6, defender_covered: 0, defender_uncovered: -93, attacker_covered: -43, attacker_uncovered: 75}
    - {type: a3, target: t7, defender_covered: 0, defender_uncovered: -84, attacker_covered: -92, attacker_uncovered: 33}
    - {type: a3, target: t8, defender_covered: 0, defender_uncovered: -81, attacker_covered: -48, attacker_uncovered: 81}
    - {type: a3, target: t9, defender_covered: 0, defender_uncovered: -21, attacker_covered: -66, attacker_uncovered: 18}
    - {type: a3, target: t10, defender_covered: 0, defender_uncovered: -97, attacker_covered: -43, attacker_uncovered: 30}
    - {type: a3, target: t11, defender_covered: 0, defender_uncovered: -89, attacker_covered: -54, attacker_uncovered: 90}
    - {type: a3, target: t12, defender_covered: 0, defender_uncovered: -75, attacker_covered: -67, attacker_uncovered: 57}
    - {type: a3, target: t13, defender_covered: 0, defender_uncovered: -61, attacker_covered: -12, attacker_uncovered: 18}
    - {type: a3, target: t14, defender_covered: 0, defender_uncovered: -46, attacker_covered: -18, attacker_uncovered: 77}
    - {type: a3, target: t15, defender_covered: 0, defender_uncovered: -78, attacker_covered: -17, attacker_uncovered: 28}
    - {type: a3, target: t16, defender_covered: 0, defender_uncovered: -98, attacker_covered: -23, attacker_uncovered: 85}
    - {type: a3, target: t17, defender_covered: 0, defender_uncovered: -19, attacker_covered: -43, attacker_uncovered: 6}
    - {type: a3, target: t18, defender_covered: 0, defender_uncovered: -72, attacker_covered: -97, attacker_uncovered: 89}
    - {type: a3, target: t19, defender_covered: 0, defender_uncovered: -75, attacker_covered: -6, attacker_uncovered: 15}
- name: security-5001
  family: security
  optimum: -17.1875
  game:
    name: security
    resources: 2
    levels: 5
    priors: {a1: 0.25, a2: 0.25, a3: 0.1875, a4: 0.3125}
    targets:
    - {type: a1, target: t1, defender_covered: 0, defender_uncovered: -95, attacker_covered: -83, attacker_uncovered: 37}
    - {type: a1, target: t2, defender_covered: 0, defender_uncovered: -42, attacker_covered: -29, attacker_uncovered: 26}
    - {type: a1, target: t3, defender_covered: 0, defender_uncovered: -46, attacker_covered: -15, attacker_uncovered: 66}
    - {type: a1, target: t4, defender_covered: 0, defender_uncovered: -34, attacker_covered: -85, attacker_uncovered: 2}
    - {type: a1, target: t5, defender_covered: 0, defender_uncovered: -33, attacker_covered: -17, attacker_uncovered: 48}
    - {type: a1, target: t6, defender_covered: 0, defender_uncovered: -13, attacker_covered: -10, attacker_uncovered: 23}
    - {type: a1, target: t7, defender_covered: 0, defender_uncovered: -88, attacker_covered: -76, attacker_uncovered: 7}
    - {type: a1, target: t8, defender_covered: 0, defender_uncovered: -23, attacker_covered: -49, attacker_uncovered: 13}
    - {type: a1, target: t9, defender_covered: 0, defender_uncovered: -5, attacker_covered: -63, attacker_uncovered: 73}
    - {type: a1, target: t10, defender_covered: 0, defender_uncovered: -36, attacker_covered: -41, attacker_uncovered: 51}
    - {type: a1, target: t11, defender_covered: 0, defender_uncovered: -17, attacker_covered: -91, attacker_uncovered: 4}
    - {type: a1, target: t12, defender_covered: 0, defender_uncovered: -10, attacker_covered: -51, attacker_uncovered: 23}
    - {type: a1, target: t13, defender_covered: 0, defender_uncovered: -90, attacker_covered: -22, attacker_uncovered: 48}
    - {type: a1, target: t14, defender_covered: 0, defender_uncovered: -33, attacker_covered: -71, attacker_uncovered: 6}
    - {type: a1, target: t15, defender_covered: 0, defender_uncovered: -95, attacker_covered: -100, attacker_uncovered: 93}
    - {type: a1, target: t16, defender_covered: 0, defender_uncovered: -41, attacker_covered: -18, attacker_uncovered: 93}
    - {type: a1, target: t17, defender_covered: 0, defender_uncovered: -69, attacker_covered: -74, attacker_uncovered: 9}
    - {type: a1, target: t18, defender_covered: 0, defender_uncovered: -5, attacker_covered: -31, attacker_uncovered: 40}
    - {type: a1, target: t19, defender_covered: 0, defender_uncovered: -15, attacker_covered: -63, attacker_uncovered: 39}
    - {type: a1, target: t20, defender_covered: 0, defender_uncovered: -8, attacker_covered: -93, attacker_uncovered: 19}
    - {type: a2, target: t1, defender_covered: 0, defender_uncovered: -79, attacker_covered: -38, attacker_uncovered: 69}
    - {type: a2, target: t2, defender_covered: 0, defender_uncovered: -39, attacker_covered: -81, attacker_uncovered: 75}
    - {type: a2, target: t3, defender_covered: 0, defender_uncovered: -9, attacker_covered: -85, attacker_uncovered: 50}
    - {type: a2, target: t4, defender_covered: 0, defender_uncovered: -74, attacker_covered: -54, attacker_uncovered: 34}
    - {type: a2, target: t5, defender_covered: 0, defender_uncovered: -34, attacker_covered: -15, attacker_uncovered: 5}
    - {type: a2, target: t6, defender_covered: 0, defender_uncovered: -96, attacker_covered: -87, attacker_uncovered: 77}
    - {type: a2, target: t7, defender_covered: 0, defender_uncovered: -6, attacker_covered: -21, attacker_uncovered: 95}
    - {type: a2, target: t8, defender_covered: 0, defender_uncovered: -88, attacker_covered: -36, attacker_uncovered: 16}
    - {type: a2, target: t9, defender_covered: 0, defender_uncovered: -79, attacker_covered: -96, attacker_uncovered: 58}
    - {type: a2, target: t10, defender_covered: 0, defender_uncovered: -44, attacker_covered: -60, attacker_uncovered: 100}
    - {type: a2, target: t11, defender_covered: 0, defender_uncovered: -41, attacker_covered: -94, attacker_uncovered: 43}
    - {type: a2, target: t12, defender_covered: 0, defender_uncovered: -90, attacker_covered: -2, attacker_uncovered: 57}
    - {type: a2, target: t13, defender_covered: 0, defender_uncovered: -42, attacker_covered: -34, attacker_uncovered: 48}
    - {type: a2, target: t14, defender_covered: 0, defender_uncovered: -6, attacker_covered: -35, attacker_uncovered: 39}
    - {type: a2, target: t15, defender_covered: 0, defender_uncovered: -66, attacker_covered: -13, attacker_uncovered: 82}
    - {type: a2, target: t16, defender_covered: 0, defender_uncovered: -83, attacker_covered: -1, attacker_uncovered: 94}
    - {type: a2, target: t17, defender_covered: 0, defender_uncovered: -90, attacker_covered: -8, attacker_uncovered: 84}
    - {type: a2, target: t18, defender_covered: 0, defender_uncovered: -79, attacker_covered: -4, attacker_uncovered: 14}
    - {type: a2, target: t19, defender_covered: 0, defender_uncovered: -52, attacker_covered: -52, attacker_uncovered: 29}
    - {type: a2, target: t20, defender_covered: 0, defender_uncovered: -75, attacker_covered: -41, attacker_uncovered: 100}
    - {type: a3, target: t1, defender_covered: 0, defender_uncovered: -5, attacker_covered: -33, attacker_uncovered: 60}
    - {type: a3, target: t2, defender_covered: 0, defender_uncovered: -99, attacker_covered: -7, attacker_uncovered: 40}
    - {type: a3, target: t3, defender_covered: 0, defender_uncovered: -46, attacker_covered: -93, attacker_uncovered: 74}
    - {type: a3, target: t4, defender_covered: 0, defender_uncovered: -70, attacker_covered: -92, attacker_uncovered: 25}
    - {type: a3, target: t5, defender_covered: 0, defender_uncovered: -96, attacker_covered: -86, attacker_uncovered: 20}
    - {type: a3, target: t6, defender_covered: 0, defender_uncovered: -56, attacker_covered: -15, attacker_uncovered: 46}
    - {type: a3, target: t7, defender_covered: 0, defender_uncovered: -63, attacker_covered: -99, attacker_uncovered: 92}
    - {type: a3, target: t8, defender_covered: 0, defender_uncovered: -10, attacker_covered: -66, attacker_uncovered: 65}
    - {type: a3, target: t9, defender_covered: 0, defender_uncovered: -38, attacker_covered: -16, attacker_uncovered: 24}
    - {type: a3, target: t10, defender_covered: 0, defender_uncovered: -27, attacker_covered: -43, attacker_uncovered: 94}
    - {type: a3, target: t11, defender_covered: 0, defender_uncovered: -53, attacker_covered: -48, attacker_uncovered: 61}
    - {type: a3, target: t12, defender_covered: 0, defender_uncovered: -15, attacker_covered: -16, attacker_uncovered: 8}
    - {type: a3, target: t13, defender_covered: 0, defender_uncovered: -28, attacker_covered: -76, attacker_uncovered: 67}
    - {type: a3, target: t14, defender_covered: 0, defender_uncovered: -37, attacker_covered: -78, attacker_uncovered: 1}
    - {type: a3, target: t15, defender_covered: 0, defender_uncovered: -85, attacker_covered: -45, attacker_uncovered: 38}
    - {type: a3, target: t16, defender_covered: 0, defender_uncovered: -71, attacker_covered: -24, attacker_uncovered: 3}
    - {type: a3, target: t17, defender_covered: 0, defender_uncovered: -51, attacker_covered: -36, attacker_uncovered: 63}
    - {type: a3, target: t18, defender_covered: 0, defender_uncovered: -52, attacker_covered: -81, attacker_uncovered: 100}
    - {type: a3, target: t19, defender_covered: 0, defender_uncovered: -95, attacker_covered: -9, attacker_uncovered: 80}
    - {type: a3, target: t20, defender_covered: 0, defender_uncovered: -58, attacker_covered: -39, attacker_uncovered: 30}
    - {type: a4, target: t1, defender_covered: 0, defender_uncovered: -87, attacker_covered: -10, attacker_uncovered: 19}
    - {type: a4, target: t2, defender_covered: 0, defender_uncovered: -25, attacker_covered: -99, attacker_uncovered: 15}
    - {type: a4, target: t3, defender_covered: 0, defender_uncovered: -28, attacker_covered: -12, attacker_uncovered: 1}
    - {type: a4, target: t4, defender_covered: 0, defender_uncovered: -21, attacker_covered: -32, attacker_uncovered: 84}
    - {type: a4, target: t5, defender_covered: 0, defender_uncovered: -75, attacker_covered: -61, attacker_uncovered: 20}
    - {type: a4, target: t6, defender_covered: 0, defender_uncovered: -15, attacker_covered: -39, attacker_uncovered: 89}
    - {type: a4, target: t7, defender_covered: 0, defender_uncovered: -21, attacker_covered: -94, attacker_uncovered: 86}
    - {type: a4, target: t8, defender_covered: 0, defender_uncovered: -35, attacker_covered: -19, attacker_uncovered: 4}
    - {type: a4, target: t9, defender_covered: 0, defender_uncovered: -60, attacker_covered: -60, attacker_uncovered: 53}
    - {type: a4, target: t10, defender_covered: 0, defender_uncovered: -4, attacker_covered: -29, attacker_uncovered: 61}
    - {type: a4, target: t11, defender_covered: 0, defender_uncovered: -36, attacker_covered: -73, attacker_uncovered: 15}
    - {type: a4, target: t12, defender_covered: 0, defender_uncovered: -5, attacker_covered: -44, attacker_uncovered: 40}
    - {type: a4, target: t13, defender_covered: 0, defender_uncovered: -57, attacker_covered: -85, attacker_uncovered: 16}
    - {type: a4, target: t14, defender_covered: 0, defender_uncovered: -74, attacker_covered: -14, attacker_uncovered: 99}
    - {type: a4, target: t15, defender_covered: 0, defender_uncovered: -76, attacker_covered: -1, attacker_uncovered: 29}
    - {type: a4, target: t16, defender_covered: 0, defender_uncovered: -21, attacker_covered: -33, attacker_uncovered: 89}
    - {type: a4, target: t17, defender_covered: 0, defender_uncovered: -91, attacker_covered: -36, attacker_uncovered: 70}
    - {type: a4, target: t18, defender_covered: 0, defender_uncovered: -84, attacker_covered: -16, attacker_uncovered: 5}
    - {type: a4, target: t19, defender_covered: 0, defender_uncovered: -91, attacker_covered: -57, attacker_uncovered: 97}
    - {type: a4, target: t20, defender_covered: 0, defender_uncovered: -98, attacker_covered: -80, attacker_uncovered: 99}
- name: security-5002
  family: security
  optimum: -26.444444444444443
  game:
    name: security
    resources: 2
    levels: 5
    priors: {a1: 0.1111111111111111, a2: 0.5555555555555556, a3: 0.1111111111111111, a4: 0.2222222222222222}
    targets:
    - {type: a1, target: t1, defender_covered: 0, defender_uncovered: -78, attacker_covered: -16, attacker_uncovered: 25}
    - {type: a1, target: t2, defender_covered: 0, defender_uncovered: -31, attacker_covered: -38, attacker_uncovered: 71}
    - {type: a1, target: t3, defender_covered: 0, defender_uncovered: -68, attacker_covered: -53, attacker_uncovered: 15}
    - {type: a1, target: t4, defender_covered: 0, defender_uncovered: -74, attacker_covered: -3, attacker_uncovered: 49}
    - {type: a1, target: t5, defender_covered: 0, defender_uncovered: -86, attacker_covered: -89, attacker_uncovered: 62}
    - {type: a1, target: t6, defender_covered: 0, defender_uncovered: -24, attacker_covered: -57, attacker_uncovered: 48}
    - {type: a1, target: t7, defender_covered: 0, defender_uncovered: -56, attacker_covered: -57, attacker_uncovered: 91}
    - {type: a1, target: t8, defender_covered: 0, defender_uncovered: -92, attacker_covered: -54, attacker_uncovered: 96}
    - {type: a1, target: t9, defender_covered: 0, defender_uncovered: -24, attacker_covered: -91, attacker_uncovered: 53}
    - {type: a1, target: t10, defender_covered: 0, defender_uncovered: -90, attacker_covered: -26, attacker_uncovered: 98}
    - {type: a1, target: t11, defender_covered: 0, defender_uncovered: -27, attacker_covered: -38, attacker_uncovered: 13}
    - {type: a1, target: t12, defender_covered: 0, defender_uncovered: -82, attacker_covered: -75, attacker_uncovered: 34}
    - {type: a1, target: t13, defender_covered: 0, defender_uncovered: -13, attacker_covered: -96, attacker_uncovered: 85}
    - {type: a1, target: t14, defender_covered: 0, defender_uncovered: -52, attacker_covered: -38, attacker_uncovered: 97}
    - {type: a1, target: t15, defender_covered: 0, defender_uncovered: -13, attacker_covered: -18, attacker_uncovered: 90}
    - {type: a1, target: t16, defender_covered: 0, defender_uncovered: -100, attacker_covered: -78, attacker_uncovered: 12}
    - {type: a1, target: t17, defender_covered: 0, defender_uncovered: -85, attacker_covered: -75, attacker_uncovered: 50}
    - {type: a2, target: t1, defender_covered: 0, defender_uncovered: -62, attacker_covered: -92, attacker_uncovered: 91}
    - {type: a2, target: t2, defender_covered: 0, defender_uncovered: -64, attacker_covered: -49, attacker_uncovered: 39}
    - {type: a2, target: t3, defender_covered: 0, defender_uncovered: -46, attacker_covered: -3, attacker_uncovered: 93}
    - {type: a2, target: t4, defender_covered: 0, defender_uncovered: -95, attacker_covered: -89, attacker_uncovered: 40}
    - {type: a2, target: t5, defender_covered: 0, defender_uncovered: -63, attacker_covered: -60, attacker_uncovered: 48}
    - {type: a2, target: t6, defender_covered: 0, defender_uncovered: -92, attacker_covered: -47, attacker_uncovered: 84}
    - {type: a2, target: t7, defender_covered: 0, defender_uncovered: -94, attacker_covered: -35, attacker_uncovered: 13}
    - {type: a2, target: t8, defender_covered: 0, defender_uncovered: -62, attacker_covered: -46, attacker_uncovered: 53}
    - {type: a2, target: t9, defender_covered: 0, defender_uncovered: -25, attacker_covered: -93, attacker_uncovered: 64}
    - {type: a2, target: t10, defender_covered: 0, defender_uncovered: -65, attacker_covered: -97, attacker_uncovered: 36}
    - {type: a2, target: t11, defender_covered: 0, defender_uncovered: -17, attacker_covered: -77, attacker_uncovered: 41}
    - {type: a2, target: t12, defender_covered: 0, defender_uncovered: -87, attacker_covered: -33, attacker_uncovered: 24}
    - {type: a2, target: t13, defender_covered: 0, defender_uncovered: -55, attacker_covered: -64, attacker_uncovered: 87}
    - {type: a2, target: t14, defender_covered: 0, defender_uncovered: -31, attacker_covered: -94, attacker_uncovered: 65}
    - {type: a2, target: t15, defender_covered: 0, defender_uncovered: -36, attacker_covered: -52, attacker_uncovered: 99}
    - {type: a2, target: t16, defender_covered: 0, defender_uncovered: -95, attacker_covered: -73, attacker_uncovered: 70}
    - {type: a2, target: t17, defender_covered: 0, defender_uncovered: -5, attacker_covered: -8, attacker_uncovered: 13}
    - {type: a3, target: t1, defender_covered: 0, defender_uncovered: -13, attacker_covered: -99, attacker_uncovered: 32}
    - {type: a3, target: t2, defender_covered: 0, defender_uncovered: -50, attacker_covered: -79, attacker_uncovered: 13}
    - {type: a3, target: t3, defender_covered: 0, defender_uncovered: -45, attacker_covered: -3, attacker_uncovered: 36}
    - {type: a3, target: t4, defender_covered: 0, defender_uncovered: -35, attacker_covered: -43, attacker_uncovered: 78}
    - {type: a3, target: t5, defender_covered: 0, defender_uncovered: -5, attacker_covered: -39, attacker_uncovered: 45}
    - {type: a3, target: t6, defender_covered: 0, defender_uncovered: -95, attacker_covered: -99, attacker_uncovered: 78}
    - {type: a3, target: t7, defender_covered: 0, defender_uncovered: -43, attacker_covered: -21, attacker_uncovered: 95}
    - {type: a3, target: t8, defender_covered: 0, defender_uncovered: -58, attacker_covered: -76, attacker_uncovered: 22}
    - {type: a3, target: t9, defender_covered: 0, defender_uncovered: -87, attacker_covered: -31, attacker_uncovered: 12}
    - {type: a3, target: t10, defender_covered: 0, defender_uncovered: -30, attacker_covered: -50, attacker_uncovered: 4}
    - {type: a3, target: t11, defender_covered: 0, defender_uncovered: -54, attacker_covered: -92, attacker_uncovered: 89}
    - {type: a3, target: t12, defender_covered: 0, defender_uncovered: -61, attacker_covered: -57, attacker_uncovered: 16}
    - {type: a3, target: t13, defender_covered: 0, defender_uncovered: -74, attacker_covered: -100, attacker_uncovered: 99}
    - {type: a3, target: t14, defender_covered: 0, defender_uncovered: -64, attacker_covered: -47, attacker_uncovered: 16}
    - {type: a3, target: t15, defender_covered: 0, defender_uncovered: -90, attacker_covered: -23, attacker_uncovered: 37}
    - {type: a3, target: t16, defender_covered: 0, defender_uncovered: -84, attacker_covered: -75, attacker_uncovered: 21}
    - {type: a3, target: t17, defender_covered: 0, defender_uncovered: -41, attacker_covered: -17, attacker_uncovered: 90}
    - {type: a4, target: t1, defender_covered: 0, defender_uncovered: -7, attacker_covered: -36, attacker_uncovered: 8}
    - {type: a4, target: t2, defender_covered: 0, defender_uncovered: -91, attacker_covered: -87, attacker_uncovered: 87}
    - {type: a4, target: t3, defender_covered: 0, defender_uncovered: -59, attacker_covered: -4, attacker_uncovered: 72}
    - {type: a4, target: t4, defender_covered: 0, defender_uncovered: -21, attacker_covered: -77, attacker_uncovered: 26}
    - {type: a4, target: t5, defender_covered: 0, defender_uncovered: -81, attacker_covered: -71, attacker_uncovered: 14}
    - {type: a4, target: t6, defender_covered: 0, defender_uncovered: -89, attacker_covered: -74, attacker_uncovered: 59}
    - {type: a4, target: t7, defender_covered: 0, defender_uncovered: -96, attacker_covered: -45, attacker_uncovered: 49}
    - {type: a4, target: t8, defender_covered: 0, defender_uncovered: -28, attacker_covered: -71, attacker_uncovered: 18}
    - {type: a4, target: t9, defender_covered: 0, defender_uncovered: -70, attacker_covered: -38, attacker_uncovered: 20}
    - {type: a4, target: t10, defender_covered: 0, defender_uncovered: -40, attacker_covered: -46, attacker_uncovered: 57}
    - {type: a4, target: t11, defender_covered: 0, defender_uncovered: -75, attacker_covered: -85, attacker_uncovered: 92}
    - {type: a4, target: t12, defender_covered: 0, defender_uncovered: -47, attacker_covered: -66, attacker_uncovered: 26}
    - {type: a4, target: t13, defender_covered: 0, defender_uncovered: -66, attacker_covered: -33, attacker_uncovered: 66}
    - {type: a4, target: t14, defender_covered: 0, defender_uncovered: -65, attacker_covered: -37, attacker_uncovered: 90}
    - {type: a4, target: t15, defender_covered: 0, defender_uncovered: -5, attacker_covered: -99, attacker_uncovered: 95}
    - {type: a4, target: t16, defender_covered: 0, defender_uncovered: -43, attacker_covered: -79, attacker_uncovered: 95}
    - {type: a4, target: t17, defender_covered: 0, defender_uncovered: -34, attacker_covered: -36, attacker_uncovered: 51}
- name: fortification-5000
  family: fortification
  optimum: -24.345595694919403
  game: {name: fortification, facilities: 28, customers: 41, fortified: 5, attacks: 5, seed: 5000}
- name: fortification-5001
  family: fortification
  optimum: -35.441442032756775
  game: {name: fortification, facilities: 33, customers: 59, fortified: 5, attacks: 5, seed: 5001}
- name: fortification-5002
  family: fortification
  optimum: -36.315383789577254
  game: {name: fortification, facilities: 27, customers: 47, fortified: 4, attacks: 4, seed: 5002}
