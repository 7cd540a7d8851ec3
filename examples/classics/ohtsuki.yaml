# Ohtsuki and colleagues' rule: under death–birth, a cooperator is favoured when b/c exceeds z.
name: ohtsuki
networks: [regular, barabasi-albert]
n: 100
z: [4]
games: ["donation:b=1:8:8,c=1"]
rule: death-birth
alpha: 0.001
equilibria: false
fixation: {replicates: 500000}
critical: true
