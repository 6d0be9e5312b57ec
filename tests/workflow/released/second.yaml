# Release 0.2.0 made results/second/ from this, laid over its config.yaml.
study: second
methods: [spearman, own]
experiments: [power, leaderboard]
power:
  n: [30, 50]
  reps: 20
  levels: [50]
  alpha: 0.2
  relationships: [independent, likert]
  regimes: [skewed]
  relationships_per_job: 2
regimes:
  skewed: {noise: chi_square, df: 1, axes: own}
relationships:
  independent: {formula: "x * sin(6 * x) * e"}  # a name that was not yet built in
custom_methods:
  own: {function: "numpy:dot"}
