# Public goods on the square lattice, at noise K = 0.5.
name: public-goods
networks: ["lattice:side=100"]
games: ["pgg:r=3.5:4:6", "pgg:r=4.25:5.25:5", "pgg:r=5.4:5.6:3"]
methods: []
alpha: 2
generations: 5000
replicates: 4
