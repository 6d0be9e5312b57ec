"""The sample sizes that the library's tests take."""

MIN_ROWS = 9  # the paper's assumption A2
MAX_ROWS = 2**24 - 1  # so that the forest's gains fit 48 bits, and points can be counted in 32
