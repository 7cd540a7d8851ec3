# Zachary's karate club, beside random graphs of the same size and mean degree.
name: karate
networks:
  - karate.csv
  - erdos-renyi:n=34,z=4.6
games:
  - sg:r=0.1:0.9:9
  - donation:b=2:20:10,c=1
mutation: 0.01 # so that a network this small never freezes
generations: 300
replicates: 200
draws: 50 # of the random graph
methods: [dame, mf]
