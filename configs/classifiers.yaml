# The paper's criterion with other classifiers than its trees. It needs scikit-learn.
# The settings are under `classifiers` in config.yaml.
study: classifiers
experiments: [classifiers]

# A pilot scales each shape's noise, so that one level is about equally hard on all of them.
relationships:
  linear: {max_noise: auto}
  sigmoid: {max_noise: auto}
  two_lines: {max_noise: auto}
  quadratic: {max_noise: auto}
  sine_5pi: {max_noise: auto}
  cross: {max_noise: auto}
  circle: {max_noise: auto}
  diamond: {max_noise: auto}
