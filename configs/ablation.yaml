# The evidence for uCorr's defaults: each variant changes one option.
study: ablation
experiments: [power, leaderboard, calibration, table1]
methods: [
  ucorr, literal, gini_only, random_third, random_only, trees_10, trees_30, trees_300,
  leaves_5, leaves_10, leaves_40, pairs_400, pairs_2000, pairs_40000,
]

custom_methods:
  gini_only: {ucorr: {random_fraction: 0}}
  random_third: {ucorr: {random_fraction: 0.333}}  # the paper's other figure
  random_only: {ucorr: {random_fraction: 1}}
  trees_10: {ucorr: {n_trees: 10}}
  trees_30: {ucorr: {n_trees: 30}}
  trees_300: {ucorr: {n_trees: 300}}
  leaves_5: {ucorr: {max_leaves: 5}}
  leaves_10: {ucorr: {max_leaves: 10}}
  leaves_40: {ucorr: {max_leaves: 40}}
  pairs_400: {ucorr: {n_pairs: 400}}
  pairs_2000: {ucorr: {n_pairs: 2000}}
  pairs_40000: {ucorr: {n_pairs: 40000}}

# The paper's eight relationships, at n = 400. The defaults there: 100 trees, 20 leaves, 10,000 pairs.
power:
  reps: 400
  levels: [50, 60, 70]
  relationships_per_job: 8

# How far each option moves uCorr's row of Table 1
table1:
  reps: 200

# The false-positive rate against n, under the default leave-out rule and under eq. 1 as printed
calibration:
  methods: [ucorr, literal]
  n: [100, 400, 1600, 6400]
  reps: 2000
  margins: [continuous]
  regimes: []
