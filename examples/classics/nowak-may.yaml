# Nowak and May's deterministic game: all copy the best of their eight neighbours at once.
name: nowak-may
networks: ["lattice:side=150,neighbours=8"]
games: ["pd:b=1.05:2.05:11"]
methods: []
rule: best
update: sync
self_play: true
rho0: 0.9
generations: 1000
replicates: 8
