# Laid over configs/paper.yaml and configs/NAME.yaml, each of these made power/NAME.csv.
paper:
  methods: [ucorr, mic, hoeffding, rdc]
  power: &few {n: 100, reps: 4, levels: [50], alpha: 0.5}
quick: {methods: [pearson], power: *few}
robustness: {methods: [pearson, hoeffding], power: *few}
ablation: {methods: [literal, gini_only, trees_10, pairs_400], power: *few}
extended: {methods: [spearman, hsic, tice, xi], power: *few}
