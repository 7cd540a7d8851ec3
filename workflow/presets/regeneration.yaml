# A few points at the paper's scale, which must agree with the committed reference run.
name: regeneration
reference: results/reference
seed: 2301
networks: [regular, scale-free]
n: 10000
z: [4]
draws: 200
wirings: 1
games: [pd:b=1.05, pd:b=1.4, sg:r=0.3, sg:r=0.9]
alpha: 1
generations: 200
replicates: 200
methods: [dame, dame-printed, pa, mf]
figures: []
