# Every theory against simulation, under every built-in rule. docs/accuracy.md has the table:
#   ./run --configfile examples/accuracy/config.yaml && python examples/accuracy/table.py
name: accuracy
networks:
  - regular
  - erdos-renyi
  - scale-free:n=10000,z=4,cutoff=25 # within reach of dame2
n: 10000
z: [4]
draws: 10
replicates: 10
generations: 2000 # Under strong selection, a theory can still be moving after hundreds.
games:
  - pd:b=1.06,1.23,1.57
  - sg:r=0.31,0.55,0.79
alpha: [1, 10]
methods: [dame2, dame, pa, mf]
figures: []

variations:
  proportional: { rule: proportional, alpha: 1 }
  best: { rule: best, alpha: 1 }
  death-birth: { rule: death-birth }
  birth-death: { rule: birth-death }
