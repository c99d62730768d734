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
- name: voltage-1001
  family: voltage
  optimum: -0.4240651744698443
  game:
    name: cbsg
    grid: case_illinois200
    attack_buses: [19, 56, 62, 65, 77, 92, 94, 96, 102, 109, 112, 129, 157, 178, 180, 185, 196, 197, 198]
    control_buses: [19, 46, 53, 56, 62, 65, 77, 92, 94, 96, 100, 102, 105, 109, 112, 129, 157, 159, 162,
      178, 180, 185, 196, 197, 198]
    attack_scale: 0.92
    gamma_a: 0.34
    gamma_d: 0.15
- name: interdiction-1000
  family: interdiction
  optimum: -642.0
  game: {name: random_interdiction, items: 33, leader_share: 0.21, follower_share: 0.36, seed: 1000}
- name: interdiction-1001
  family: interdiction
  optimum: -444.0
  game: {name: random_interdiction, items: 33, leader_share: 0.28, follower_share: 0.16, seed: 1001}
- name: sensors-1000
  family: sensors
  optimum: -136.96945315257048
  game: {name: sensors, sites: 31, sensors: 6, targets: 16, raids: 4, reach: 0.22, agreement: 0.63, seed: 1000}
- name: sensors-1001
  family: sensors
  optimum: -53.161856108444496
  game: {name: sensors, sites: 29, sensors: 6, targets: 17, raids: 4, reach: 0.29, agreement: 0.58, seed: 1001}
- name: bilinear-1000
  family: bilinear
  optimum: -277.02
  game: {name: bilinear, bits: 57, alpha: 0.54, beta: 0.15, seed: 1000}
- name: bilinear-1001
  family: bilinear
  optimum: -174.72
  game: {name: bilinear, bits: 64, alpha: 0.39, beta: 0.1, seed: 1001}
