# Figures 1-3 in a few minutes: the paper's N, with fewer replicates, games and generations.
name: quick
seed: 2301
networks: [regular, scale-free]
n: 10000
z: [4, 8, 16]
draws: 40
games:
  - pd:b=1:1.1:5
  - pd:b=1.15:1.3:4
  - pd:b=1.4:2:4
  - sg:r=0.1:1:10
  - sg:r=0.65
alpha: 1
generations: 1000
replicates: 40
methods: [dame, pa]
figures: [figure1, figure2, figure3]
