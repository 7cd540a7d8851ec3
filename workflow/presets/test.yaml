# The whole pipeline in under a minute. Too small for its numbers to mean much.
name: test
seed: 2301
networks: [regular, scale-free]
n: 500
z: [4]
draws: 4
wirings: 1
games:
  - pd:b=1:2:6
  - sg:r=0.1:0.9:5
alpha: 1
generations: 200
replicates: 8
batch_size: 4
methods: [dame, pa]
figures: [figure1, figure2, figure3]
