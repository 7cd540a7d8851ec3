# A netgames study: every game on every network, by simulation and by each theory.
# Run it with `netgames run`. Only name, networks and games are required.
name: study # outputs go to results/study and figures/study
seed: 0

networks:
  - regular # a family, at n nodes and each mean degree z; also ring, erdos-renyi, barabasi-albert
  - scale-free
  # - lattice:side=100
  # - my-network.csv # an edge list, CSV, GML, GraphML, GEXF, Pajek or Matrix Market file
  # - degrees:2=0.7,6=0.3 # a degree distribution, for the theories alone
n: 100
z: [4]
wirings: 10 # random graphs of each degree sequence
largest_component: false # of files

games: # any value may be a range, start:stop:count
  - pd:b=1:2:2
  - sg:r=0.5
  # - donation:b=2:10:9,c=1
  # - matrix:R=1,S=-0.2,T=1.3,P=0

alpha: 1 # intensity of selection
rho0: 0.5 # chance that a node starts as a cooperator
payoff: accumulated # or averaged
mutation: 0
update: async # or sync, with `methods: []`
rule: fermi # or proportional, death-birth or best, with `methods: []`
generations: 10 # an equilibrium is the mean over the last tenth
replicates: 20 # raising it later runs only the new ones

methods: [dame, pa] # also dame-printed and mf
