# The weak prisoner's dilemma with self-play on the square lattice, at K = 0.5 and 0.1.
name: self-play
networks: ["lattice:side=100"]
games: ["pd:b=1.2:1.95:16"]
methods: []
self_play: true
alpha: [2, 10]
generations: 5000
replicates: 4
