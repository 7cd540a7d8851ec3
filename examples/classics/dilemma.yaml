# The prisoner's dilemma with cost-to-benefit ratio r on the square lattice, at K = 0.1.
name: dilemma
networks: ["lattice:side=100"]
games: ["dilemma:r=0:0.03:16"]
methods: []
alpha: 10
generations: 10000
replicates: 4
