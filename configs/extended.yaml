# Beyond the paper: today's strongest tests, and this project's multiscale, on 28 relationships.
study: extended
methods: [ucorr, multiscale, pearson, spearman, dcor, hsic, mic, tice, hoeffding, rdc, xi]
experiments: [power, leaderboard]

power:
  n: [100, 400]
  reps: 800
  levels: [60, 70, 80, 90, 100]
  regimes: [standard]
  relationships_per_job: 28
  relationships: [
    linear, sigmoid, two_lines, quadratic, sine_5pi, cross, circle, diamond,
    funnel, upper_tail, spot, likert,
    st_linear, st_quadratic, st_cubic, st_sine_4pi, st_sine_16pi, st_fourth_root, st_circle, st_step,
    volatility, joint_tails, hidden_line, narrow_bump, checkerboard, spiral, binary_outcome,
    zero_inflated,
  ]

regimes:
  standard: {noise: gaussian, axes: own}  # each relationship says which axes get noise

# multiscale was designed on the first part alone, so the second is the fair test of it.
leaderboard:
  parts:
    design: [
      linear, sigmoid, two_lines, quadratic, sine_5pi, cross, circle, diamond,
      funnel, upper_tail, spot, likert,
    ]
    held_out: [
      st_linear, st_quadratic, st_cubic, st_sine_4pi, st_sine_16pi, st_fourth_root, st_circle,
      st_step, volatility, joint_tails, hidden_line, narrow_bump, checkerboard, spiral,
      binary_outcome, zero_inflated,
    ]
