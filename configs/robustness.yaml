# A worked example of noise regimes: the paper's six methods under heavy tails, outliers and ties,
# and under four regimes that are written as formulas.
study: robustness
experiments: [power]

power:
  reps: 400
  levels: 8
  regimes: [gaussian, heavy_tails, outliers, ties, multiplicative, detection_limit, gaps, drifting]
  relationships: [linear, quadratic, sine_5pi, cross, circle]
  relationships_per_job: 5

regimes:
  heavy_tails: {noise: student_t, df: 2, axes: both}  # as the others, so that levels compare
  outliers: {noise: outliers, share: 0.05, distance: 20, axes: both}
  ties: {noise: gaussian, axes: both, round_to: 7}
  # v is the axis without noise, and s the amount. Noise on one axis hides less than on both, so
  # `scale` brings these to the amounts at which the pilot's reference methods lose their power.
  multiplicative: {formula: "v * exp(s * normal())", axes: "y", scale: 16}
  detection_limit: {formula: "max(v + s * normal(), quantile(v, 0.3))", axes: "y", scale: 3}
  gaps: {formula: "where(bernoulli(0.05), nan, v + s * t(3))"}
  drifting: {formula: "v + s * ar1(0.8)", axes: x, scale: 2.5}
