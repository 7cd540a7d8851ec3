# Santos and Pacheco's contrast: a ring against a Barabási–Albert graph, with their update rule.
name: santos-pacheco
networks: [ring, barabasi-albert]
n: 10000
z: [4]
games: ["pd:b=1:2:11", "sg:r=0.1:1:10"]
methods: []
rule: proportional
update: sync
generations: 5000
replicates: 10
draws: 10
