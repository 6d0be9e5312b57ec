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

# At level 100 the best of multiscale's rivals has a power of about one half.
# `python -m simulations.fit_noise` finds these scales, and never calls multiscale.
relationships:
  linear: {max_noise: {100: 0.41, 400: 0.619}}
  sigmoid: {max_noise: {100: 1.77, 400: 3.17}}
  two_lines: {max_noise: {100: 0.379, 400: 0.573}}
  quadratic: {max_noise: {100: 0.204, 400: 0.299}}
  sine_5pi: {max_noise: {100: 0.128, 400: 0.263}}
  cross: {max_noise: {100: 0.195, 400: 0.263}}
  circle: {max_noise: {100: 0.163, 400: 0.232}}
  diamond: {max_noise: {100: 0.177, 400: 0.242}}
  funnel: {max_noise: {100: 0.573, 400: 1}}
  upper_tail: {max_noise: {100: 0.157, 400: 0.389}}
  spot: {max_noise: {100: 0.0578, 400: 0.143}}
  likert: {max_noise: {100: 2.43, 400: 4.97}}
  st_linear: {max_noise: {100: 1.61, 400: 2.81}}
  st_quadratic: {max_noise: {100: 0.91, 400: 1.81}}
  st_cubic: {max_noise: {100: 12.5, 400: 23.9}}
  st_sine_4pi: {max_noise: {100: 1.81, 400: 3.73}}
  st_sine_16pi: {max_noise: {100: 1.33, 400: 2.1}}
  st_fourth_root: {max_noise: {100: 0.78, 400: 1.53}}
  st_circle: {max_noise: {100: 0.521, 400: 0.949}}
  st_step: {max_noise: {100: 2.06, 400: 4.52}}
  volatility: {max_noise: {100: 2.43, 400: 4.32}}
  joint_tails: {max_noise: {100: 0.22, 400: 0.379}}
  hidden_line: {max_noise: {100: 0.299, 400: 0.869}}
  narrow_bump: {max_noise: {100: 0.379, 400: 1}}
  checkerboard: {max_noise: {100: 0.0548, 400: 0.113}}
  spiral: {max_noise: {100: 0.14, 400: 0.313}}
  binary_outcome: {max_noise: {100: 1.91, 400: 3.93}}
  zero_inflated: {max_noise: {100: 5.7, 400: 12.8}}
