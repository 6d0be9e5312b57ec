# Every kind of job, at the smallest useful size.
study: tiny
methods: [ucorr, pearson]
experiments: [table1, power, null_distribution, illustrations, properties, leaderboard, calibration]
power: {n: 50, reps: 20, levels: 2, relationships: [linear, circle], relationships_per_job: 2}
table1: {n: 50, reps: 5, relationships: [linear]}
null_distribution: {n: 50, m: [500, 1000], reps: 100}
illustrations: {n: 100, stages: [2, 4], leaves: 4, tree_counts: [1, 3]}
properties: {methods: [ucorr], n: 50, reps: 5, cost_n: [100, 200], cost_reps: 2}
calibration: {methods: [literal], n: 50, reps: 50, margins: [continuous], regimes: []}
