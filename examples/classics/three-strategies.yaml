# Two cycles on the square lattice: rock–paper–scissors, and a dilemma that loners can opt out of.
name: three-strategies
networks: ["lattice:side=100"]
games: ["table:rock-paper-scissors.csv", "table:loners.csv,b=1:2:6"]
methods: []
alpha: 10
generations: 1000
replicates: 4
