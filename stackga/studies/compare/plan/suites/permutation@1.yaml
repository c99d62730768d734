# The first twelve seeds, with no screening.
version: 1
evaluations: 2000
games:
- name: inspection_order-1
  family: inspection_order
  optimum: -11.360760720317465
  game: {name: inspection_order, sites: 8, seed: 1}
- name: inspection_order-2
  family: inspection_order
  optimum: -5.97829532777143
  game: {name: inspection_order, sites: 8, seed: 2}
- name: inspection_order-3
  family: inspection_order
  optimum: -10.569488244225827
  game: {name: inspection_order, sites: 8, seed: 3}
- name: inspection_order-4
  family: inspection_order
  optimum: -18.77452620033573
  game: {name: inspection_order, sites: 8, seed: 4}
- name: inspection_order-5
  family: inspection_order
  optimum: -18.45851883052893
  game: {name: inspection_order, sites: 8, seed: 5}
- name: inspection_order-6
  family: inspection_order
  optimum: -22.98412301331056
  game: {name: inspection_order, sites: 8, seed: 6}
- name: inspection_order-7
  family: inspection_order
  optimum: -13.253407227322892
  game: {name: inspection_order, sites: 8, seed: 7}
- name: inspection_order-8
  family: inspection_order
  optimum: -15.0697060426839
  game: {name: inspection_order, sites: 8, seed: 8}
- name: inspection_order-9
  family: inspection_order
  optimum: -27.379066742136143
  game: {name: inspection_order, sites: 8, seed: 9}
- name: inspection_order-10
  family: inspection_order
  optimum: -21.895981274467864
  game: {name: inspection_order, sites: 8, seed: 10}
- name: inspection_order-11
  family: inspection_order
  optimum: -19.979273152462103
  game: {name: inspection_order, sites: 8, seed: 11}
- name: inspection_order-12
  family: inspection_order
  optimum: -20.30760916302371
  game: {name: inspection_order, sites: 8, seed: 12}
