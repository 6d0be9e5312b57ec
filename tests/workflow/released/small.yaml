# Laid over configs/paper.yaml, this made results/small/.
study: small
methods: [ucorr, pearson]
experiments: [table1, power, null_distribution, illustrations, properties, leaderboard, calibration]
power:
  n: 40
  reps: 20
  levels: [30, 60]
  alpha: 0.2
  relationships: [linear, circle]
  regimes: [gaussian, ties]
  relationships_per_job: 2
table1: {n: 30, reps: 4, relationships: [linear]}
null_distribution: {n: 40, m: 500, reps: 50}
illustrations: {n: 50, stages: 2, leaves: 2, tree_counts: 1}
properties: {methods: [ucorr], n: 40, reps: 3, cost_n: [100, 200], cost_reps: 2}
calibration: {methods: [literal], n: 40, reps: 20}
