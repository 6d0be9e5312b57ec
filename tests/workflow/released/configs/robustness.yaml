# A worked example of noise regimes: the paper's six methods under heavy tails, outliers and ties.
study: robustness
experiments: [power]

power:
  reps: 400
  levels: 8
  regimes: [gaussian, heavy_tails, outliers, ties]
  relationships: [linear, quadratic, sine_5pi, cross, circle]
  relationships_per_job: 5

regimes:
  heavy_tails: {noise: student_t, df: 2, axes: both}  # as the others, so that levels compare
  outliers: {noise: outliers, share: 0.05, distance: 20, axes: both}
  ties: {noise: gaussian, axes: both, round_to: 7}
