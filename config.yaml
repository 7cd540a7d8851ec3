# The paper-scale study. docs/studies.md lists every key, and docs/model.md gives the reasons for
# the settings marked "our choice", which the paper leaves open.
name: paper # outputs go to results/paper and figures/paper
seed: 2301

networks: [regular, scale-free] # configuration-model graphs (our choice over true rings)
n: 10000
z: [4, 8, 16] # our choice; the paper names 4 and 8
draws: 200 # degree sequences; standard errors are taken across them, and the theories pool them
wirings: 5 # graphs of each sequence, so that every replicate has its own

games: # 32, which fills the simulator's vector; denser where regular graphs change
  - pd:b=1:1.2:9
  - pd:b=1.3:2:8
  - sg:r=0.1:1:10
  - sg:r=0.15:0.25:2
  - sg:r=0.55:0.75:3

alpha: 1 # our choice
update: async # our choice
rho0: 0.5
generations: 2000 # our choice; an equilibrium is the mean over the last tenth
replicates: 1000
batch_size: auto # replicates a job; it never changes a result

methods: [dame, dame-printed, pa, mf, dame2] # The scale-free networks are too wide for dame2.

# Each variation repeats the study with some keys changed, into variations.parquet.
variations:
  ring: { networks: [ring], methods: [], replicates: 50 }
  barabasi-albert: { networks: [barabasi-albert], methods: [], replicates: 200 }
  weak-selection: { alpha: 0.1, z: [4], methods: [dame, dame-printed, pa], replicates: 200 }
  strong-selection: { alpha: 10, z: [4], methods: [dame, dame-printed, pa, dame2], replicates: 200 }
  sync: { update: sync, z: [4], methods: [], replicates: 200 }
  negative-s:
    games:
      - matrix:R=1,S=-0.001,T=1:1.2:9,P=0
      - matrix:R=1,S=-0.001,T=1.3:2:8,P=0
    z: [4]
    methods: []
    replicates: 200
  cutoff:
    networks:
      - scale-free:n=10000,z=4,cutoff=25
      - scale-free:n=10000,z=4,cutoff=50
      - scale-free:n=10000,z=4,cutoff=100
    methods: []
    replicates: 200
  hubs: # follows the Central nodes of Figure 2, into hubs.parquet
    networks: [scale-free]
    z: [4]
    games: [pd:b=1.4]
    hubs: true
    equilibria: false
    generations: 500
    replicates: 200
  # Graphs of 200,000 nodes, for size.parquet. The ten scale-free ones hold the same 200 sequences.
  large-scale-free: { networks: [scale-free], copies: 20, methods: [], replicates: 10 }
  large-regular: { networks: [regular], copies: 20, methods: [], replicates: 4 }

cost: # time each method at these sizes
  n: [1e3, 3e3, 1e4, 3e4, 1e5, 3e5]

claims: true
figures:
  - figure1
  - figure2
  - figure3
  - figure1-printed
  - figure2-printed
  - figure3-printed
  - topology
  - sensitivity
  - closures
  - size
  - cost
  - transitions
figure2_b: 1.4
figure3_b: [1.2, 1.4, 1.8] # our choice
figure3_r: [0.1, 0.3, 0.9]
